(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "n")
    (captures 0)
    (variables 3)
    (continuation k0
      (let v1 (new-box v0))
      (let v2 (closure f2 v1))
      (return v2)))
  (function f2 "f"
    (captures 1)
    (variables 2)
    (continuation k0
      (let v0 (itself))
      (let v1 (capture 0))
      (do (set-box v1 v0))
      (return v0))))
