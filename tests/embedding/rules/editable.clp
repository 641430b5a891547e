(deffunction discount (?tier) 0)

(deffunction price (?amount ?tier) (* ?amount (- 1 (discount ?tier))))
