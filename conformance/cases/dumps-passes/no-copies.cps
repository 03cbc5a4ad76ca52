(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "a")
    (captures 0)
    (variables 3)
    (continuation k0 (let v1 (length v0)) (let v2 (add v1 5)) (return v2))))
