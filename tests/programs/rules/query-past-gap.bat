; A query goes on from a fact that it retracts, although the one after that went earlier, while it was the last.
(deftemplate job (slot id))
(assert (job (id 1)) (job (id 2)))
(retract 2)
(assert (job (id 3)))
(do-for-all-facts ((?j job)) TRUE (println ?j:id) (retract ?j))
