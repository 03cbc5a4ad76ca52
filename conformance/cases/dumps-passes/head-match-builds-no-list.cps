(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "a")
    (parameter "b")
    (captures 0)
    (variables 3)
    (continuation k0 (switch v0 (1 k1) (2 k2) k3))
    (continuation k1 (return v1))
    (continuation k2 (return v0))
    (continuation k3 (let v2 (list v0 v1)) (no-match v2))))
