(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "n")
    (parameter "step" (default 2))
    (captures 0)
    (variables 5)
    (continuation k0 (jump k1 v0 v1))
    (continuation k1 v2 v3 (branch (truthy v2) k2 k3))
    (continuation k2 (let v4 (subtract v2 v3)) (jump k1 v4 2))
    (continuation k3 (return 0))))
