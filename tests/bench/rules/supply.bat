; Chains of logical support: power reaches the nodes of a tree through breakers that open and close.
(deftemplate line (slot from) (slot to))
(deftemplate open (slot node))
(deftemplate live (slot node) (slot depth))
(deftemplate served (slot customer))
(defglobal ?*restored* = 0 ?*seed* = 1)
(defrule conduct
  (logical (live (node ?from) (depth ?depth)) (line (from ?from) (to ?to)) (not (open (node ?to))))
  =>
  (assert (live (node ?to) (depth (+ ?depth 1)))))
(defrule serve
  (logical (live (node ?node)) (customer ?customer ?node))
  =>
  (bind ?*restored* (+ ?*restored* 1))
  (assert (served (customer ?customer))))
(deffunction draw (?below) (bind ?*seed* (mod (* ?*seed* 48271) 2147483647)) (mod ?*seed* ?below))
(deffunction operate (?switchings)
  (loop-for-count (?node 1 400)
    (assert (line (from (max 0 (- ?node 1 (draw 12)))) (to ?node)) (customer (draw 300) ?node)))
  (assert (live (node 0) (depth 0)))
  (loop-for-count ?switchings
    (bind ?breaker (assert (open (node (+ 1 (draw 400))))))
    (run)
    (retract ?breaker)
    (run)))
(progn (operate (read)) (println ?*restored* " " (length$ (get-fact-list))))
