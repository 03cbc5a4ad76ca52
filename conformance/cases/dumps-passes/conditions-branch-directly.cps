(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "a")
    (parameter "b")
    (captures 0)
    (variables 2)
    (continuation k0 (branch (less v0 1) k1 k3))
    (continuation k1 (branch (truthy v1) k3 k2))
    (continuation k2 (return v0))
    (continuation k3 (tail (call v1 v0)))))
