; A little of everything that a binding carries, with names and comments that other languages find awkward.

(defglobal ?*vat* = 0.25)

(deffunction net-price "The price with tax." (?price ?quantity) (* ?price ?quantity (+ 1 ?*vat*)))
(deffunction echo (?value) ?value)
(deffunction total (?first $?rest) (+ ?first 0 (expand$ ?rest)))
(deffunction share (?a ?b)
  (div ?a ?b))
(deffunction spin () (while TRUE))
(deffunction greet () (printout t "Name? ") (printout t "Hello, " (readline) crlf))
(deffunction peek () (open "shop.clp" file))
(deffunction ask (?question) (outside ?question))
(deffunction careful () (if (try (outside fail)) then recovered))
(deffunction lambda "*/ /* \"\"\" ??/ \\" (?class ?engine ?result ?count) ?class)
(deffunction assert-fact () own)
(deffunction TAX-int (?int) ?int)

(deftemplate line "One line of an order."
  (slot sku (type INTEGER) (default ?NONE))
  (slot quantity (type INTEGER) (range 1 99) (default 1))
  (slot tier (allowed-values basic gold))
  (slot weight (type FLOAT) (default 1.5))
  (slot note (type STRING) (default "a \"note\" \\"))
  (multislot tags (type SYMBOL) (default new))
  (slot id (default-dynamic (gensym*))))
(deftemplate discount (slot sku (type INTEGER)) (slot percent (type INTEGER)))
(deftemplate symbol (slot class) (slot int (allowed-values FALSE TRUE)) (slot new (type SYMBOL)) (slot slots))
(deftemplate empty)

(defrule bulk
  (line (sku ?sku) (quantity ?quantity&:(>= ?quantity 6)))
  =>
  (assert (discount (sku ?sku) (percent (min 20 (* 2 ?quantity))))))
(defrule forever ?tick <- (tick ?n) => (retract ?tick) (assert (tick (+ ?n 1))))

(defclass till (is-a USER) (slot cash (default 0)))
(defmessage-handler till take (?sum) (bind ?self:cash (+ ?self:cash ?sum)))
(deffunction address (?name) (instance-address ?name))
