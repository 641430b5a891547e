; Generated code has names of its own, which a program may use too.
(deffunction error (?result) (println "caught " ?result))
(deffunction result (?error) (try (div 1 ?error) catch (error ?error)))
(result 0)
