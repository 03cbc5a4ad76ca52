(module
  (cell c0 "a" declared exported assigned (declaration (tag "export")))
  (cell c1 "T" declared (declaration))
  (cell c2 "b" unbound)
  (layout s0 "T" (parameter "x" @num (default 0)))
  (function f0 nil
    (captures 0)
    (variables 2)
    (continuation k0
      (do (declare-cell c0 0 1))
      (let v0 (schema s0))
      (do (declare-cell c1 0 v0))
      (let v1 (get-cell c2))
      (do (set-cell c0 v1))
      (return v1))))
