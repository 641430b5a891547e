; Matches that differ only in their oldest facts, or in their length.
(deffacts start (old 1) (old 2) (a) (b) (c) (d) (e))
(defrule six (old ?) (a) (b) (c) (d) (e) =>)
(defrule five (a) (b) (c) (d) (e) =>)
(defrule starred (a) (b) (c) (d) (e) (not (f)) =>)
(defrule last (e) (d) (c) (b) (a) (old ?) =>)
(foreach ?strategy (create$ lex mea complexity simplicity) (set-strategy ?strategy) (reset) (agenda))
