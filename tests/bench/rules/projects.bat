; forall: a task starts when all that it needs is done, and a project ends when all its tasks are.
(deftemplate task (slot project) (slot id) (slot state))
(deftemplate needs (slot project) (slot task) (slot other))
(deftemplate project (slot id) (slot round))
(defglobal ?*ended* = 0 ?*checksum* = 0)
(deffunction plan (?project ?round)
  (loop-for-count (?id 12)
    (if (> ?id 1) then
      (assert (needs (project ?project) (task ?id) (other (+ 1 (mod (* ?id ?round) (- ?id 1))))))
      (assert (needs (project ?project) (task ?id) (other (div ?id 2)))))
    (assert (task (project ?project) (id ?id) (state waiting))))
  (assert (project (id ?project) (round ?round))))
(defrule start
  (project (id ?p))
  ?task <- (task (project ?p) (id ?id) (state waiting))
  (forall (needs (project ?p) (task ?id) (other ?other)) (task (project ?p) (id ?other) (state done)))
  =>
  (modify ?task (state running)))
(defrule finish
  (declare (salience -1))
  ?task <- (task (id ?id) (state running))
  =>
  (bind ?*checksum* (mod (+ (* ?*checksum* 31) ?id) 1000003))
  (modify ?task (state done)))
(defrule end
  ?project <- (project (id ?p) (round ?round))
  (forall (task (project ?p) (id ?id)) (task (project ?p) (id ?id) (state done)))
  =>
  (bind ?*ended* (+ ?*ended* 1))
  (retract ?project)
  (assert (ended ?p ?round)))
(defrule forget-task (ended ?p ?) ?task <- (task (project ?p)) => (retract ?task))
(defrule forget-need (ended ?p ?) ?need <- (needs (project ?p)) => (retract ?need))
(defrule again
  ?ended <- (ended ?p ?round&:(> ?round 1))
  (not (task (project ?p)))
  (not (needs (project ?p)))
  =>
  (retract ?ended)
  (plan ?p (- ?round 1)))
(progn (bind ?rounds (read)) (loop-for-count (?p 40) (plan ?p ?rounds)) (run) (println ?*ended* " " ?*checksum*))
