; An `eq` between two patterns becomes part of the join's key. The order of matches must not show it.
(deftemplate order (slot id) (slot customer) (multislot items))
(deftemplate customer (slot id) (slot region) (multislot usual))
(defrule ordered
  (customer (id ?c) (region ?r))
  (order (id ?o) (customer ?who&:(eq ?who ?c)))
  => (println ?c " of " ?r " ordered " ?o))
(defrule as-usual
  (customer (id ?c) (usual $?usual))
  (order (id ?o&~0) (items $?items))
  (test (eq ?usual ?items))
  => (println ?o " is what " ?c " takes"))
(defrule unpaid
  (order (id ?o) (customer ~nobody))
  (not (paid ?p&:(eq ?o ?p) ?))
  => (println ?o " is unpaid"))
(assert (customer (id 40) (region north) (usual tea)) (customer (id 3) (region south) (usual tea jam)))
(assert (order (id 1) (customer 3) (items tea)) (order (id 2) (customer 40) (items tea jam)) (order (id 3) (customer 3.0)))
(assert (customer (id 3) (region west)) (paid 2 cash) (paid 2 card) (paid 1.0 cash))
(matches ordered)
(run)
(retract 7)
(agenda)
(retract 8)
; A late rule copies the matches of a join in the order of CLIPS's own key, which is empty here.
(defrule late (customer (id ?c) (region ?r)) (not (closed ?r)) => (println "late " ?c " " ?r))
(run)
