(module
  (function f0 nil
    (captures 0)
    (variables 1)
    (continuation k0 (let v0 (closure f1)) (return v0)))
  (function f1 nil
    (parameter "f")
    (captures 0)
    (variables 5)
    (continuation k0 (handler k2) (then k1 (call v0)))
    (continuation k1 v1 (return v1))
    (continuation k2 v2 (branch (is-cancellation v2) k3 k4))
    (continuation k3 (rethrow v2))
    (continuation k4
      (let v3 (error-value v2))
      (let v4 (list v3))
      (throw v4 v2))))
