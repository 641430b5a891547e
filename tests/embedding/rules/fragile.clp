(defglobal ?*text* = "x")

(deffunction dive (?n) (if (> ?n 0) then (+ 1 (dive (- ?n 1))) else (outside)))
(deffunction endless (?n) (+ 1 (endless (+ ?n 1))))
(deffunction guarded () (try (outside)) survived)
(deffunction widen-global () (bind ?*text* (str-replace ?*text* "x" ?*text*)))
(deffunction widen (?text) (str-length (str-replace ?text "x" ?text)))

(defrule call-out (go) => (outside))
(defrule count (item ?) =>)
(defrule no-amount (check) (not (amount ?n&:(progn (outside) (loop-for-count 2) TRUE))) =>)
