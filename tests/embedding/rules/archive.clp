; The constructs of the files in saved/. Only add to them: files that old releases wrote must still fit.

(defmodule MAIN (export ?ALL))

(deftemplate entry (slot value) (multislot values))
(deftemplate link (slot fact (type FACT-ADDRESS)) (slot instance (type INSTANCE-ADDRESS)))
(deffunction note ($?fields) (assert (note ?fields)))
(defclass ENTRY (is-a USER) (slot value) (multislot values (default unset)))

(defmodule DEPOT (import MAIN ?ALL))

(deftemplate crate (slot label (type STRING)) (slot count (type INTEGER) (default 1)))
(defclass CRATE (is-a ENTRY) (slot count (type INTEGER) (default 1)))

; The same name in a module that DEPOT cannot see.
(defmodule ELSEWHERE)

(deftemplate crate (slot colour))

(deffunction in-depot (?function $?arguments)
  (set-current-module DEPOT)
  (funcall ?function (expand$ ?arguments)))
