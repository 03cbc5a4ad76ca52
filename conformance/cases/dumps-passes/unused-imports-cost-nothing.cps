(module
  (cell c0 "area" imported)
  (function f0 nil
    (captures 0)
    (variables 2)
    (continuation k0 (then k1 (load "helpers.shapes")))
    (continuation k1 v0
      (do (import-all "helpers.shapes"))
      (do (import-cell c0 "helpers.shapes" "area"))
      (let v1 (get-cell c0))
      (return v1))))
