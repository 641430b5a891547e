//! Every built-in, under the headings of the manual. [`row`](super::row) explains how to write one.

/// Hands all the rows to another macro. The front end makes its table of them, and the runtime its calls.
#[macro_export]
#[rustfmt::skip]
macro_rules! builtin_rows { ($reader:ident) => { $reader! {

"Arithmetic" in arithmetic {
    /// The sum. Integers wrap on overflow.
    Add "+" => pure add(number, number;; NUMBER) -> number;
    /// The first argument less the others.
    Subtract "-" => pure subtract(number, number;; NUMBER) -> number;
    /// The product.
    Multiply "*" => pure multiply(number, number;; NUMBER) -> number;
    /// The first argument divided by the others, always as a float.
    Divide "/" => pure divide(number, number;; NUMBER) -> [Result] float;
    /// The quotient of the arguments' whole parts, rounded towards zero.
    Div "div" => pure div(number, number;; NUMBER) -> [Result] int;
    /// The remainder, with the sign of the dividend.
    Mod "mod" => pure modulo(number, number) -> [Result] number;
    /// The absolute value.
    Abs "abs" => pure abs(number) -> same_number;
    /// The least argument.
    Min "min" => pure min(number;; NUMBER) -> same_number;
    /// The greatest argument.
    Max "max" => pure max(number;; NUMBER) -> same_number;
    /// The whole part.
    Integer "integer" => pure integer(number) -> int;
    /// The nearest float.
    Float "float" => pure float(float) -> float;
    /// The nearest integer; halves go away from zero.
    Round "round" => pure round(number) -> int;
    /// Whether the first number equals all the others.
    Equal "=" => pure equal(number, number;; NUMBER) -> truth;
    /// Whether the first number differs from all the others.
    NotEqual "<>" => pure unequal(number, number;; NUMBER) -> truth;
    /// The same as `<>`.
    BangEqual "!=" => pure unequal(number, number;; NUMBER) -> truth;
    /// Whether the numbers rise.
    Less "<" => pure less(number, number;; NUMBER) -> truth;
    /// Whether the numbers never fall.
    LessOrEqual "<=" => pure at_most(number, number;; NUMBER) -> truth;
    /// Whether the numbers fall.
    Greater ">" => pure greater(number, number;; NUMBER) -> truth;
    /// Whether the numbers never rise.
    GreaterOrEqual ">=" => pure at_least(number, number;; NUMBER) -> truth;
}

"Mathematics" in math {
    /// A base raised to a power.
    Power "**" => pure power(float, float) -> [Result] float;
    /// The square root.
    Sqrt "sqrt" => pure sqrt(float) -> [Result] float;
    /// *e* raised to a power.
    Exp "exp" => pure exp(float) -> float;
    /// The natural logarithm.
    Log "log" => pure log(float) -> [Result] float;
    /// The logarithm to base ten.
    Log10 "log10" => pure log10(float) -> [Result] float;
    /// The number π.
    Pi "pi" => pure pi() -> float;
    /// Degrees as radians.
    DegRad "deg-rad" => pure deg_rad(float) -> float;
    /// Radians as degrees.
    RadDeg "rad-deg" => pure rad_deg(float) -> float;
    /// Degrees as grads.
    DegGrad "deg-grad" => pure deg_grad(float) -> float;
    /// Grads as degrees.
    GradDeg "grad-deg" => pure grad_deg(float) -> float;
    /// The angle of a point, given its *y* and then its *x*.
    Atan2 "atan2" => pure atan2(float, float) -> [Result] float;
    /// The sine of an angle in radians.
    Sin "sin" => pure sin(float) -> float;
    /// The cosine of an angle in radians.
    Cos "cos" => pure cos(float) -> float;
    /// The tangent of an angle in radians.
    Tan "tan" => pure tan(float) -> [Result] float;
    /// The secant of an angle in radians.
    Sec "sec" => pure sec(float) -> [Result] float;
    /// The cosecant of an angle in radians.
    Csc "csc" => pure csc(float) -> [Result] float;
    /// The cotangent of an angle in radians.
    Cot "cot" => pure cot(float) -> [Result] float;
    /// The inverse sine, in radians.
    Asin "asin" => pure asin(float) -> [Result] float;
    /// The inverse cosine, in radians.
    Acos "acos" => pure acos(float) -> [Result] float;
    /// The inverse tangent, in radians.
    Atan "atan" => pure atan(float) -> float;
    /// The inverse secant, in radians.
    Asec "asec" => pure asec(float) -> [Result] float;
    /// The inverse cosecant, in radians.
    Acsc "acsc" => pure acsc(float) -> [Result] float;
    /// The inverse cotangent, in radians.
    Acot "acot" => pure acot(float) -> float;
    /// The hyperbolic sine.
    Sinh "sinh" => pure sinh(float) -> float;
    /// The hyperbolic cosine.
    Cosh "cosh" => pure cosh(float) -> float;
    /// The hyperbolic tangent.
    Tanh "tanh" => pure tanh(float) -> float;
    /// The hyperbolic secant.
    Sech "sech" => pure sech(float) -> float;
    /// The hyperbolic cosecant.
    Csch "csch" => pure csch(float) -> [Result] float;
    /// The hyperbolic cotangent.
    Coth "coth" => pure coth(float) -> [Result] float;
    /// The inverse hyperbolic sine.
    Asinh "asinh" => pure asinh(float) -> float;
    /// The inverse hyperbolic cosine.
    Acosh "acosh" => pure acosh(float) -> [Result] float;
    /// The inverse hyperbolic tangent.
    Atanh "atanh" => pure atanh(float) -> [Result] float;
    /// The inverse hyperbolic secant.
    Asech "asech" => pure asech(float) -> [Result] float;
    /// The inverse hyperbolic cosecant.
    Acsch "acsch" => pure acsch(float) -> [Result] float;
    /// The inverse hyperbolic cotangent.
    Acoth "acoth" => pure acoth(float) -> [Result] float;
}

"Predicates" in predicate {
    /// Whether the value is an integer or a float.
    Numberp "numberp" => pure is_number(value(ANY)) -> truth;
    /// Whether the value is an integer.
    Integerp "integerp" => pure is_integer(value(ANY)) -> truth;
    /// Whether the value is a float.
    Floatp "floatp" => pure is_float(value(ANY)) -> truth;
    /// Whether the value is a symbol or a string.
    Lexemep "lexemep" => pure is_lexeme(value(ANY)) -> truth;
    /// Whether the value is a symbol.
    Symbolp "symbolp" => pure is_symbol(value(ANY)) -> truth;
    /// Whether the value is a string.
    Stringp "stringp" => pure is_string(value(ANY)) -> truth;
    /// Whether the value is a multifield.
    Multifieldp "multifieldp" => pure is_multifield(value(ANY)) -> truth;
    /// Whether the value is an external address.
    ExternalAddressp "external-addressp" => pure is_external_address(value(ANY)) -> truth;
    /// Whether the value is an external address.
    Pointerp "pointerp" => pure is_external_address(value(ANY)) -> truth;
    /// Whether the value is a fact address.
    FactAddressp "fact-addressp" => pure is_fact_address(value(ANY)) -> truth;
    /// Whether the value is the name or address of an instance.
    Instancep "instancep" => pure is_instance(value(ANY)) -> truth;
    /// Whether the value is an instance name.
    InstanceNamep "instance-namep" => pure is_instance_name(value(ANY)) -> truth;
    /// Whether the value is an instance address.
    InstanceAddressp "instance-addressp" => pure is_instance_address(value(ANY)) -> truth;
    /// Whether the integer is even.
    Evenp "evenp" => pure is_even(int) -> truth;
    /// Whether the integer is odd.
    Oddp "oddp" => pure is_odd(int) -> truth;
    /// Whether the first value equals all the others, in type too.
    Eq "eq" => pure eq(value(ANY), value(ANY);; ANY) -> truth;
    /// Whether the first value differs from all the others.
    Neq "neq" => pure neq(value(ANY), value(ANY);; ANY) -> truth;
    /// Whether no argument is `FALSE`. It stops at the first that is.
    And "and" => pure and(truth, truth;; ANY) -> truth;
    /// Whether any argument is not `FALSE`. It stops at the first such.
    Or "or" => pure or(truth, truth;; ANY) -> truth;
    /// Whether the argument is `FALSE`.
    Not "not" => pure not(truth) -> truth;
    /// The name of a value's type, or of an instance's class.
    Type "type" => engine type_of(value(ANY)) -> [Result] value(SYMBOL);
}

"Strings" in string {
    /// Joins its arguments into a string.
    StrCat "str-cat" => pure str_cat(own(ATOM);; ATOM) -> value(STRING);
    /// Joins its arguments into a symbol.
    SymCat "sym-cat" => pure sym_cat(own(ATOM);; ATOM) -> value(SYMBOL);
    /// The number of characters.
    StrLength "str-length" => pure length(value(TEXT)) -> int;
    /// The number of bytes in UTF-8.
    StrByteLength "str-byte-length" => pure byte_length(text(TEXT)) -> int;
    /// The characters from one position to another, counted from one.
    SubString "sub-string" => pure sub_string(int, int, value(TEXT)) -> value(STRING);
    /// Where the first text starts in the second, or `FALSE`.
    StrIndex "str-index" => pure index(text(TEXT), value(TEXT)) -> value(INTEGER | SYMBOL);
    /// The first text, with the third in place of each occurrence of the second.
    StrReplace "str-replace" => pure replace(value(TEXT), text(TEXT), text(TEXT)) -> value(TEXT);
    /// The text with its ASCII letters in upper case.
    Upcase "upcase" => pure upcase(value(TEXT)) -> value(TEXT);
    /// The text with its ASCII letters in lower case.
    Lowcase "lowcase" => pure lowcase(value(TEXT)) -> value(TEXT);
    /// -1, 0 or 1 for the order of two texts, or of their first so many bytes.
    StrCompare "str-compare" => pure compare(text(TEXT), text(TEXT); int) -> int;
    /// The first field that the text spells, or `EOF`.
    StringToField "string-to-field" => engine to_field(text(TEXT)) -> value(ATOM);
    /// The fields that a string spells.
    Explode "explode$" => engine explode(text(STRING)) -> fields;
    /// The string that spells some fields.
    Implode "implode$" => pure implode(fields) -> value(STRING);
    /// The instance name with a symbol's text.
    SymbolToInstanceName "symbol-to-instance-name" => pure symbol_to_instance_name(text(SYMBOL)) -> value(INSTANCE_NAME);
    /// The symbol with an instance name's text.
    InstanceNameToSymbol "instance-name-to-symbol" => pure instance_name_to_symbol(text(INSTANCE_NAME | SYMBOL)) -> value(SYMBOL);
}

"Multifields" in multifield {
    CheckRange "%check-range" => pure check_range(fields, int, int, text(SYMBOL)) -> [Result] void;
    /// Joins its arguments into one multifield.
    Create "create$" => pure create(;; ANY) -> same_fields;
    /// The number of fields.
    Length "length$" => pure length(fields) -> int;
    /// The field at an index counted from one, or `nil`.
    Nth "nth$" => pure nth(int, fields) -> element;
    /// A multifield of the first field alone.
    First "first$" => pure first(own_fields) -> same_fields;
    /// All fields but the first.
    Rest "rest$" => pure rest(own_fields) -> same_fields;
    /// The fields from one index to another.
    Subseq "subseq$" => pure subseq(own_fields, int, int) -> same_fields;
    /// Puts values in the place of the fields from one index to another.
    Replace "replace$" => pure replace(own_fields, int, int, value(ANY);; ANY) -> [Result] same_fields;
    /// Puts values before the field at an index, or at the end.
    Insert "insert$" => engine insert(own_fields, int, value(ANY);; ANY) -> same_fields;
    /// Leaves out the fields from one index to another.
    Delete "delete$" => pure delete(own_fields, int, int) -> [Result] same_fields;
    /// The index of a field, the first and last index of a run of fields, or `FALSE`.
    Member "member$" => pure member(value(ANY), fields) -> value(INTEGER | SYMBOL | MULTIFIELD);
    /// Leaves out each occurrence of some fields or runs of fields.
    DeleteMember "delete-member$" => pure delete_member(own_fields, value(ANY);; ANY) -> same_fields;
    /// Puts the second argument in the place of each occurrence of the later ones.
    ReplaceMember "replace-member$" => pure replace_member(fields, value(ANY), value(ANY);; ANY) -> [Result] same_fields;
    /// Whether each field of the first is in the second.
    Subsetp "subsetp" => pure is_subset(fields, fields) -> truth;
    /// The distinct fields of all the arguments.
    Union "union$" => pure union(;; MULTIFIELD) -> same_fields;
    /// The distinct fields that every argument holds.
    Intersection "intersection$" => pure intersection(;; MULTIFIELD) -> same_fields;
    /// The distinct fields that only the first argument holds.
    Difference "difference$" => pure difference(fields;; MULTIFIELD) -> same_fields;
    /// From CLIPS 6.30: the number of fields, or of bytes in a text.
    OldLength "length" => pure old_length(value(MULTIFIELD | LEXEME)) -> int;
    /// From CLIPS 6.30: `replace$` for one field, with the index first.
    MvReplace "mv-replace" => pure mv_replace(int, fields, value(ANY);; ANY) -> [Result] same_fields;
    /// From CLIPS 6.30: `subseq$`, with the indices first.
    MvSubseq "mv-subseq" => pure mv_subseq(int, int, fields) -> same_fields;
    /// From CLIPS 6.30: `delete$` for one field, with the index first.
    MvDelete "mv-delete" => pure mv_delete(int, fields) -> [Result] same_fields;
}

"Multifields" in sort {
    /// `sort`, for a function that the compiler knows.
    SortBy "%sort" => runs sort_by(callable;; ANY) -> [Result] same_fields;
}

"Input and output" in output {
    /// Writes values to a logical name. `crlf`, `tab`, `cr`, `lf`, `vtab` and `ff` are control characters.
    Printout "printout" => engine printout(value(ATOM);; ANY) -> void;
    /// `printout` to standard output.
    Print "print" => engine print(;; ANY) -> void;
    /// `print`, and then a line end.
    Println "println" => engine println(;; ANY) -> void;
    /// Writes one byte, to standard output unless a logical name comes first.
    PutChar "put-char" => engine put_char(value(ATOM); int) -> [Result] void;
    /// Whether `printout` to a logical name evaluates its other arguments.
    Printable "%printable" => engine printable(value(ANY)) -> [Result] truth;
}

"Input and output" in format {
    /// Fills in a template as C's `printf` does, and writes it unless the logical name is `nil`.
    Format "format" => engine format(value(ATOM), text(STRING);; ANY) -> [Result] value(STRING);
}

"Input and output" in input {
    /// The next field, or `EOF`. From standard input, the rest of its line is dropped.
    Read "read" => engine read(; value(ATOM)) -> [Result] value(ATOM);
    /// The next word as a number, `FALSE` if it is none, or `EOF`.
    ReadNumber "read-number" => engine read_number(; value(ATOM)) -> [Result] value(NUMBER | SYMBOL);
    /// The next line, or `EOF`.
    Readline "readline" => engine readline(; value(ATOM)) -> [Result] value(LEXEME);
    /// The next byte, or -1.
    GetChar "get-char" => engine get_char(; value(ATOM)) -> [Result] int;
    /// Puts a byte back, on standard input unless a logical name comes first.
    UngetChar "unget-char" => engine unget_char(value(ATOM); int) -> [Result] int;
}

"Files" in file {
    /// Opens a file under a logical name, in a mode of C's `fopen`; `"r"` by default.
    Open "open" => engine open(text(LEXEME), value(ATOM); text(STRING)) -> [Result] truth;
    /// Closes a file, or all files.
    Close "close" => engine close(; value(ATOM)) -> [Result] truth;
    /// Writes out what is buffered for a file, or for all files.
    Flush "flush" => engine flush(; value(ATOM)) -> [Result] truth;
    /// Goes back to the start of a file.
    Rewind "rewind" => engine rewind(value(ATOM)) -> [Result] truth;
    /// The position in a file, or `FALSE`.
    Tell "tell" => engine tell(value(ATOM)) -> [Result] value(INTEGER | SYMBOL);
    /// Moves to an offset from `seek-set`, `seek-cur` or `seek-end`.
    Seek "seek" => engine seek(value(ATOM), int, text(SYMBOL)) -> [Result] truth;
    /// Starts copying to a file all that goes to standard output and error, and all that is typed.
    DribbleOn "dribble-on" => engine dribble_on(text(LEXEME)) -> [Result] truth;
    /// Stops that, and closes the file.
    DribbleOff "dribble-off" => engine dribble_off() -> truth;
    /// Deletes a file.
    Remove "remove" => engine remove(text(LEXEME)) -> [Result] truth;
    /// Renames a file.
    Rename "rename" => engine rename(text(LEXEME), text(LEXEME)) -> [Result] truth;
    /// Changes the current folder of the whole process.
    Chdir "chdir" => engine chdir(; text(LEXEME)) -> [Result] truth;
    /// Joins its arguments, runs them in the shell, and gives the status as C's `system` does.
    System "system" => engine system(;; LEXEME) -> [Result] int;
}

"Files" in topics {
    /// Loads a file of `BEGIN-ENTRY` topics, and gives their number or `FALSE`.
    Fetch "fetch" => engine fetch(text(LEXEME)) -> [Result] value(INTEGER | SYMBOL);
    /// The text of a topic in a fetched file, or an empty string.
    GetRegion "get-region" => engine get_region(text(LEXEME);; ANY) -> value(STRING);
    /// Writes the text of a topic in a fetched file to a logical name.
    PrintRegion "print-region" => engine print_region(value(SYMBOL), text(LEXEME);; ANY) -> truth;
    /// Forgets a fetched file.
    Toss "toss" => engine toss(text(LEXEME)) -> truth;
}

"Time" in clock {
    /// The seconds since 1970.
    Time "time" => engine time() -> float;
    /// Year, month, day, hour, minute, second, weekday, day of the year from 0, and whether it is summer time.
    LocalTime "local-time" => engine local_time() -> fields;
    /// `local-time` in UTC.
    GmTime "gm-time" => engine gm_time() -> fields;
}

"The engine" in misc {
    /// Gives globals, facts and instances their starting values.
    Reset "reset" => runs reset() -> [Result] void;
    /// Ends the program with a status; 0 by default.
    Exit "exit" => engine exit(; int) -> [Result] never;
    /// Gives no value.
    Void "void" => pure void() -> void;
    /// A random integer between two bounds inclusive, or else from 0 to 2147483647.
    Random "random" => engine random(; int, int) -> int;
    /// Restarts `random`. A seed gives the same numbers on every platform.
    Seed "seed" => engine seed(int) -> void;
    /// The next of the symbols `gen1`, `gen2` and so on.
    Gensym "gensym" => engine gensym() -> value(SYMBOL);
    /// `gensym`, skipping symbols that are in use.
    UniqueGensym "gensym*" => engine unique_gensym() -> value(SYMBOL);
    /// Sets the number of the next `gensym`.
    Setgen "setgen" => engine setgen(int) -> int;
    /// What `set-error`, or a failed read or math function, left behind; else `FALSE`.
    GetError "get-error" => engine get_error() -> value(ANY);
    /// Sets what `get-error` gives.
    SetError "set-error" => engine set_error(value(ANY)) -> void;
    /// `get-error`, which then becomes `FALSE`.
    ClearError "clear-error" => engine clear_error() -> value(ANY);
    /// `LINUX`, `DARWIN`, `WINDOWS`, `UNIX-V` or `UNKNOWN`.
    OperatingSystem "operating-system" => pure operating_system() -> value(SYMBOL);
    /// Keeps a locale's name and gives the one before. Numbers always follow the `C` locale.
    SetLocale "set-locale" => engine set_locale(; value(STRING)) -> value(STRING);
    /// Whether `reset` sets globals.
    GetResetGlobals "get-reset-globals" => engine get_reset_globals() -> truth;
    /// Says whether `reset` sets globals, and gives the old setting.
    SetResetGlobals "set-reset-globals" => engine set_reset_globals(truth) -> truth;
    /// Whether `$?x` in a call means `(expand$ ?x)`.
    GetSequenceOperatorRecognition "get-sequence-operator-recognition" => engine get_sequence_operator_recognition() -> truth;
    /// Says whether `$?x` in a later call means `(expand$ ?x)`, and gives the old setting.
    SetSequenceOperatorRecognition "set-sequence-operator-recognition" => engine set_sequence_operator_recognition(value(SYMBOL)) -> truth;
    /// Does nothing: memory is freed as soon as it is unused.
    ReleaseMem "release-mem" => pure release_mem() -> int;
    /// Does nothing: a compiled program keeps no source text.
    ConserveMem "conserve-mem" => engine conserve_mem(text(SYMBOL)) -> void;
}

"Modules, globals and functions" in constructs {
    /// The name of the current module.
    GetCurrentModule "get-current-module" => engine get_current_module() -> value(SYMBOL);
    /// Makes a module the current one, and gives the one before.
    SetCurrentModule "set-current-module" => engine set_current_module(text(SYMBOL)) -> value(SYMBOL);
    /// Prints the modules.
    ListDefmodules "list-defmodules" => engine list_defmodules() -> void;
    /// The modules.
    GetDefmoduleList "get-defmodule-list" => engine get_defmodule_list() -> fields;
    /// Prints the defglobals of a module, or with `*` of all, with their values.
    ShowDefglobals "show-defglobals" => names show_defglobals(; text(SYMBOL)) -> void;
    /// Prints the defglobals of a module, or with `*` of all.
    ListDefglobals "list-defglobals" => names list_defglobals(; text(SYMBOL)) -> void;
    /// The defglobals of a module, or with `*` of all.
    GetDefglobalList "get-defglobal-list" => names get_defglobal_list(; text(SYMBOL)) -> fields;
    /// The module that defines a defglobal.
    DefglobalModule "defglobal-module" => names defglobal_module(text(SYMBOL)) -> value(SYMBOL);
    /// Prints the deffunctions of a module, or with `*` of all.
    ListDeffunctions "list-deffunctions" => names list_deffunctions(; text(SYMBOL)) -> void;
    /// The deffunctions of a module, or with `*` of all.
    GetDeffunctionList "get-deffunction-list" => names get_deffunction_list(; text(SYMBOL)) -> fields;
    /// The module that defines a deffunction.
    DeffunctionModule "deffunction-module" => names deffunction_module(text(SYMBOL)) -> value(SYMBOL);
    /// Prints the defgenerics of a module, or with `*` of all.
    ListDefgenerics "list-defgenerics" => names list_defgenerics(; text(SYMBOL)) -> void;
    /// The defgenerics of a module, or with `*` of all.
    GetDefgenericList "get-defgeneric-list" => names get_defgeneric_list(; text(SYMBOL)) -> fields;
    /// The module that defines a defgeneric.
    DefgenericModule "defgeneric-module" => names defgeneric_module(text(SYMBOL)) -> value(SYMBOL);
}

"Modules, globals and functions" in generic {
    /// Prints the methods of a generic function, or of all, in order of precedence.
    ListDefmethods "list-defmethods" => names list_defmethods(; text(SYMBOL)) -> [Result] void;
    /// The name and index of each method of a generic function, or of all.
    GetDefmethodList "get-defmethod-list" => names get_defmethod_list(; text(SYMBOL)) -> [Result] fields;
    /// The arity of a method, and the restrictions of its parameters.
    GetMethodRestrictions "get-method-restrictions" => names get_method_restrictions(text(SYMBOL), int) -> [Result] fields;
    /// Prints the methods that apply to some arguments.
    PreviewGeneric "preview-generic" => names preview_generic(text(SYMBOL);; ANY) -> [Result] void;
}

"Code as data" in dynamic if "eval" {
    /// The value of the expression that a text spells. It sees globals and top-level variables.
    Eval "eval" => names eval(text(LEXEME)) -> [Result] value(ANY);
    /// Calls the function of that name.
    Funcall "funcall" => names funcall(text(LEXEME);; ANY) -> [Result] value(ANY);
    /// Sorts fields, given a function that tells whether its first argument belongs after its second.
    Sort "sort" => names sort(text(SYMBOL);; ANY) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The names of the built-in functions, in alphabetical order.
    GetFunctionList "get-function-list" => pure get_function_list() -> fields;
    /// The number and types of the arguments that a built-in takes, in CLIPS's notation.
    GetFunctionRestrictions "get-function-restrictions" => pure get_function_restrictions(text(SYMBOL)) -> [Result] value(STRING);
    /// Prints the names of functions and constructs that contain a text.
    Apropos "apropos" => names apropos(text(SYMBOL)) -> void;
}

"Changing the program" in script {
    /// Reads the constructs in a file. Tells whether all were defined.
    Load "load" => edits load(text(LEXEME)) -> [Result] truth;
    /// The same as `load`.
    LoadSilently "load*" => edits load(text(LEXEME)) -> [Result] truth;
    /// Runs the constructs and commands in a file, once the command that calls it has ended.
    Batch "batch" => edits batch(text(LEXEME)) -> [Result] truth;
    /// Runs them at once.
    BatchNow "batch*" => edits batch_now(text(LEXEME)) -> [Result] truth;
    /// Defines the construct that a text spells. Tells whether it could.
    Build "build" => edits build(text(LEXEME)) -> [Result] truth;
}

"Changing the program" in editing if "eval" {
    /// Removes all constructs, facts and instances, unless a construct is running.
    Clear "clear" => edits clear() -> [Result] void;
    /// Writes all constructs to a file.
    Save "save" => edits save(text(LEXEME)) -> [Result] truth;
    /// The same as `save`: the file is text.
    Bsave "bsave" => edits save(text(LEXEME)) -> [Result] truth;
    /// `clear`, and then `load`.
    Bload "bload" => edits bload(text(LEXEME)) -> [Result] truth;
    /// `FALSE` if a string spells a valid construct or call, and else what is wrong with it.
    CheckSyntax "check-syntax" => edits check_syntax(text(STRING)) -> [Result] value(SYMBOL | MULTIFIELD);
    /// Removes a defglobal that is not in use, or with `*` all of the current module.
    Undefglobal "undefglobal" => edits undefglobal(text(SYMBOL)) -> [Result] void;
    /// Removes a deffunction that is not in use, or with `*` all of the current module.
    Undeffunction "undeffunction" => edits undeffunction(text(SYMBOL)) -> [Result] void;
    /// Removes a defgeneric that is not in use, or with `*` all of the current module.
    Undefgeneric "undefgeneric" => edits undefgeneric(text(SYMBOL)) -> [Result] void;
    /// Removes a deftemplate that is not in use, or with `*` all of the current module.
    Undeftemplate "undeftemplate" => edits undeftemplate(text(SYMBOL)) -> [Result] void;
    /// Removes a deffacts that is not in use, or with `*` all of the current module.
    Undeffacts "undeffacts" => edits undeffacts(text(SYMBOL)) -> [Result] void;
    /// Removes a defrule that is not in use, or with `*` all of the current module.
    Undefrule "undefrule" => edits undefrule(text(SYMBOL)) -> [Result] void;
    /// Removes a defclass that is not in use, or with `*` all of the current module.
    Undefclass "undefclass" => edits undefclass(text(SYMBOL)) -> [Result] void;
    /// Removes a definstances that is not in use, or with `*` all of the current module.
    Undefinstances "undefinstances" => edits undefinstances(text(SYMBOL)) -> [Result] void;
    /// Removes the method with an index, or with `*` all, of a generic function or of all.
    Undefmethod "undefmethod" => edits undefmethod(text(SYMBOL), value(INTEGER | SYMBOL)) -> [Result] void;
    /// Removes a handler, given its class, message and type. Each can be `*`.
    UndefmessageHandler "undefmessage-handler" => edits undefmessage_handler(text(SYMBOL), text(SYMBOL); text(SYMBOL)) -> [Result] void;
    /// Prints a defglobal, optionally to a logical name. With `nil` it gives the text.
    Ppdefglobal "ppdefglobal" => edits ppdefglobal(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a deffunction, optionally to a logical name. With `nil` it gives the text.
    Ppdeffunction "ppdeffunction" => edits ppdeffunction(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a defgeneric, optionally to a logical name. With `nil` it gives the text.
    Ppdefgeneric "ppdefgeneric" => edits ppdefgeneric(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a deftemplate, optionally to a logical name. With `nil` it gives the text.
    Ppdeftemplate "ppdeftemplate" => edits ppdeftemplate(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a deffacts, optionally to a logical name. With `nil` it gives the text.
    Ppdeffacts "ppdeffacts" => edits ppdeffacts(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a defrule, optionally to a logical name. With `nil` it gives the text.
    Ppdefrule "ppdefrule" => edits ppdefrule(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a defclass, optionally to a logical name. With `nil` it gives the text.
    Ppdefclass "ppdefclass" => edits ppdefclass(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a definstances, optionally to a logical name. With `nil` it gives the text.
    Ppdefinstances "ppdefinstances" => edits ppdefinstances(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Prints a defmodule, optionally to a logical name. With `nil` it gives the text.
    Ppdefmodule "ppdefmodule" => edits ppdefmodule(text(SYMBOL); value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Likewise the method with an index.
    Ppdefmethod "ppdefmethod" => edits ppdefmethod(text(SYMBOL), int; value(ATOM)) -> [Result] value(STRING | SYMBOL | VOID);
    /// Likewise a handler, given its class, message and type.
    PpdefmessageHandler "ppdefmessage-handler" => edits ppdefmessage_handler(text(SYMBOL), text(SYMBOL); text(SYMBOL), value(ATOM))
        -> [Result] value(STRING | SYMBOL | VOID);
}

"Changing the program" in dynamic if "eval" {
    IsStale "%is-stale" => engine is_stale(int) -> truth;
    AreMessagesStale "%are-messages-stale" => engine are_messages_stale() -> truth;
    CallFunction "%call-function" => runs call_function(int, fields) -> [Result] value(ANY);
    EnterConstruct "%enter-construct" => engine enter_construct(int, int) -> void;
    LeaveConstruct "%leave-construct" => engine leave_construct() -> void;
}

"Facts" in facts if "rules" {
    /// Removes facts, given by address or index, or with `*` all.
    Retract "retract" => runs retract(value(FACT_ADDRESS | INTEGER | SYMBOL);; FACT_ADDRESS | INTEGER | SYMBOL) -> [Result] void;
    /// Prints facts: optionally of a module, from an index, up to an index, and at most so many.
    Facts "facts" => engine facts(; value(ANY), int, int, int) -> [Result] void;
    /// Prints a fact with a slot on each line, optionally to a logical name and without its defaults.
    Ppfact "ppfact" => engine ppfact(value(FACT_ADDRESS | INTEGER); value(ATOM), truth) -> [Result] value(STRING | VOID);
    /// The facts that a module sees, or with `*` all.
    GetFactList "get-fact-list" => engine get_fact_list(; text(SYMBOL)) -> fields;
    /// The index of a fact.
    FactIndex "fact-index" => engine fact_index(value(FACT_ADDRESS)) -> int;
    /// The fact with an index, or `FALSE`.
    FactIndexToFact "fact-index-to-fact" => engine fact_index_to_fact(int) -> value(FACT_ADDRESS | SYMBOL);
    /// Whether a fact has not been retracted.
    FactExistp "fact-existp" => engine fact_existp(value(FACT_ADDRESS | INTEGER)) -> truth;
    /// The name of a fact's deftemplate.
    FactRelation "fact-relation" => engine fact_relation(value(FACT_ADDRESS | INTEGER)) -> [Result] value(SYMBOL);
    /// The names of a fact's slots.
    FactSlotNames "fact-slot-names" => engine fact_slot_names(value(FACT_ADDRESS | INTEGER)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// What a slot of a fact holds.
    FactSlotValue "fact-slot-value" => engine fact_slot_value(value(FACT_ADDRESS | INTEGER), value(SYMBOL)) -> [Result] value(VALUE);
    /// Whether equal facts may exist together.
    GetFactDuplication "get-fact-duplication" => engine get_fact_duplication() -> truth;
    /// Lets equal facts exist together, or not, and gives the setting before.
    SetFactDuplication "set-fact-duplication" => engine set_fact_duplication(truth) -> truth;
    /// Asserts a fact of the numbered template, given each slot, or the parts of an ordered fact.
    Assert "%assert" => runs assert(int;; ANY) -> [Result] value(FACT_ADDRESS | SYMBOL);
    /// Modifies a fact, given the name and contents of each slot to set.
    Modify "%modify" => runs modify(value(ANY);; ANY) -> [Result] value(FACT_ADDRESS | SYMBOL);
    /// Like `%modify`, for a copy.
    Duplicate "%duplicate" => runs duplicate(value(ANY);; ANY) -> [Result] value(FACT_ADDRESS | SYMBOL);
    /// The default of a slot, given the numbers of its template and itself.
    SlotDefault "%slot-default" => runs default(int, int) -> [Result] value(ANY);
    /// Computes the static defaults of the numbered template.
    DefineTemplate "%define-template" => runs define_template(int) -> [Result] void;
    /// One step of a fact-set query. It passes over the facts that some comparisons reject: see `language::query`.
    NextFact "%next-fact" => engine next_fact(int, value(ANY);; ANY) -> value(FACT_ADDRESS | SYMBOL);
    /// `?fact:slot`, given the slot's number and name.
    NumberedSlot "%numbered-slot" => engine numbered_slot(value(ANY), int, value(SYMBOL)) -> [Result] value(VALUE);
    /// `?fact:slot`.
    QuerySlot "%query-slot" => engine query_slot(value(ANY), value(SYMBOL)) -> [Result] value(VALUE);
    /// The numbers of the named templates.
    QueryTemplates "%query-templates" => engine query_templates(fields) -> [Result] fields;
}

"Facts" in fact_files if "rules" {
    /// Asserts the fact that a string spells.
    AssertString "assert-string" => names assert_string(text(STRING)) -> [Result] value(FACT_ADDRESS | SYMBOL);
    /// The same as `assert-string`.
    StrAssert "str-assert" => names assert_string(text(STRING)) -> [Result] value(FACT_ADDRESS | SYMBOL);
    /// Asserts the facts in a file, and gives their number.
    LoadFacts "load-facts" => runs load_facts(text(LEXEME)) -> [Result] int;
    /// Writes the `local` or `visible` facts to a file, optionally only of some deftemplates, and gives their number.
    SaveFacts "save-facts" => engine save_facts(text(LEXEME); text(SYMBOL); SYMBOL) -> [Result] int;
    /// The same as `load-facts`.
    BloadFacts "bload-facts" => runs load_facts(text(LEXEME)) -> [Result] int;
    /// The same as `save-facts`.
    BsaveFacts "bsave-facts" => engine save_facts(text(LEXEME); text(SYMBOL); SYMBOL) -> [Result] int;
}

"Deftemplates" in templates if "rules" {
    /// Prints the deftemplates of a module, or with `*` of all.
    ListDeftemplates "list-deftemplates" => engine list_deftemplates(; text(SYMBOL)) -> void;
    /// The deftemplates of a module, or with `*` of all.
    GetDeftemplateList "get-deftemplate-list" => engine get_deftemplate_list(; text(SYMBOL)) -> fields;
    /// The module that defines a deftemplate.
    DeftemplateModule "deftemplate-module" => engine deftemplate_module(text(SYMBOL)) -> value(SYMBOL);
    /// The names of a deftemplate's slots.
    DeftemplateSlotNames "deftemplate-slot-names" => engine names(text(SYMBOL)) -> value(MULTIFIELD | SYMBOL);
    /// Whether a deftemplate has a slot.
    DeftemplateSlotExistp "deftemplate-slot-existp" => engine slot_existp(text(SYMBOL), value(SYMBOL)) -> truth;
    /// Whether a slot is a multislot.
    DeftemplateSlotMultip "deftemplate-slot-multip" => engine slot_multip(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// Whether a slot holds one field.
    DeftemplateSlotSinglep "deftemplate-slot-singlep" => engine slot_singlep(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// Whether a slot's default is `static` or `dynamic`; `FALSE` if it has none.
    DeftemplateSlotDefaultp "deftemplate-slot-defaultp" => engine slot_defaultp(text(SYMBOL), value(SYMBOL)) -> [Result] value(SYMBOL);
    /// A slot's default.
    DeftemplateSlotDefaultValue "deftemplate-slot-default-value" => runs slot_default_value(text(SYMBOL), value(SYMBOL)) -> [Result] value(ANY);
    /// The types that a slot allows.
    DeftemplateSlotTypes "deftemplate-slot-types" => engine slot_types(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD);
    /// The least and greatest number that a slot allows.
    DeftemplateSlotRange "deftemplate-slot-range" => engine slot_range(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The values that a slot allows, or `FALSE`.
    DeftemplateSlotAllowedValues "deftemplate-slot-allowed-values" => engine slot_allowed_values(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The fewest and most fields that a multislot allows.
    DeftemplateSlotCardinality "deftemplate-slot-cardinality" => engine slot_cardinality(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD);
    /// Whether a slot has a `facet` or `multifacet` of some name.
    DeftemplateSlotFacetExistp "deftemplate-slot-facet-existp" => engine slot_facet_existp(text(SYMBOL), value(SYMBOL), text(SYMBOL)) -> truth;
    /// The value of a slot's `facet` or `multifacet`.
    DeftemplateSlotFacetValue "deftemplate-slot-facet-value" => engine slot_facet_value(text(SYMBOL), value(SYMBOL), text(SYMBOL)) -> value(VALUE);
}

"Deftemplates" in constraints {
    /// Whether slots are checked against their constraints while the program runs.
    GetDynamicConstraintChecking "get-dynamic-constraint-checking" => engine get_dynamic_checking() -> truth;
    /// Switches those checks, and gives the setting before.
    SetDynamicConstraintChecking "set-dynamic-constraint-checking" => engine set_dynamic_checking(truth) -> truth;
}

"Rules and the agenda" in rules if "rules" {
    /// Fires rules until none is left, or at most so many.
    Run "run" => runs run(; int) -> [Result] void;
    /// Stops `run` after the rule that is firing.
    Halt "halt" => engine halt() -> void;
    /// Prints the activations of a module, or with `*` of all.
    Agenda "agenda" => engine agenda(; text(SYMBOL)) -> void;
    /// Activates the matches of a rule that have already fired.
    Refresh "refresh" => names refresh(text(SYMBOL)) -> [Result] void;
    /// Makes `run` stop before a rule fires, unless it is the first.
    SetBreak "set-break" => names set_break(text(SYMBOL)) -> void;
    /// Removes the breakpoint of a rule, or all.
    RemoveBreak "remove-break" => names remove_break(; text(SYMBOL)) -> void;
    /// Prints the rules of a module that have a breakpoint, or with `*` of all.
    ShowBreaks "show-breaks" => names show_breaks(; text(SYMBOL)) -> void;
    /// Evaluates the saliences of a module's activations again, or with `*` of all.
    RefreshAgenda "refresh-agenda" => runs refresh_agenda(; text(SYMBOL)) -> [Result] void;
    /// How activations of equal salience are ordered.
    GetStrategy "get-strategy" => engine get_strategy() -> value(SYMBOL);
    /// Chooses `depth`, `breadth`, `lex`, `mea`, `complexity`, `simplicity` or `random`, and gives the strategy before.
    SetStrategy "set-strategy" => engine set_strategy(text(SYMBOL)) -> value(SYMBOL);
    /// When saliences are evaluated.
    GetSalienceEvaluation "get-salience-evaluation" => engine get_salience_evaluation() -> value(SYMBOL);
    /// Chooses `when-defined`, `when-activated` or `every-cycle`, and gives the setting before.
    SetSalienceEvaluation "set-salience-evaluation" => engine set_salience_evaluation(text(SYMBOL)) -> value(SYMBOL);
    /// Pushes modules on the focus stack, the first on top.
    Focus "focus" => engine focus(value(SYMBOL);; SYMBOL) -> truth;
    /// The module in focus, or `FALSE`.
    GetFocus "get-focus" => engine get_focus() -> value(SYMBOL);
    /// Takes the top module off the focus stack, and gives it.
    PopFocus "pop-focus" => engine pop_focus() -> value(SYMBOL);
    /// The focus stack, from the top.
    GetFocusStack "get-focus-stack" => engine get_focus_stack() -> fields;
    /// Prints the focus stack.
    ListFocusStack "list-focus-stack" => engine list_focus_stack() -> void;
    /// Empties the focus stack.
    ClearFocusStack "clear-focus-stack" => engine clear_focus_stack() -> void;
    /// Prints what matches each part of a rule (`verbose`, `succinct` or `terse`), and gives the counts.
    Matches "matches" => names matches(text(SYMBOL); text(SYMBOL)) -> value(MULTIFIELD | SYMBOL);
    /// Prints the matches that give a fact logical support.
    Dependencies "dependencies" => engine dependencies(value(FACT_ADDRESS | INTEGER | SYMBOL | INSTANCE)) -> void;
    /// Prints the facts that a fact helps to support.
    Dependents "dependents" => engine dependents(value(FACT_ADDRESS | INTEGER | SYMBOL | INSTANCE)) -> void;
    /// The number that tells when a fact last changed.
    Timetag "timetag" => engine timetag(value(FACT_ADDRESS | INTEGER | SYMBOL | INSTANCE)) -> int;
    /// Whether CLIPS's tables of partial matches would grow. Here they always do.
    GetBetaMemoryResizing "get-beta-memory-resizing" => engine get_resizing() -> truth;
    /// Keeps that setting, and gives the one before.
    SetBetaMemoryResizing "set-beta-memory-resizing" => engine set_resizing(truth) -> truth;
    /// Prints the defrules of a module, or with `*` of all.
    ListDefrules "list-defrules" => names list_defrules(; text(SYMBOL)) -> void;
    /// The same as `list-defrules`.
    Rules "rules" => names list_defrules(; text(SYMBOL)) -> void;
    /// The defrules of a module, or with `*` of all.
    GetDefruleList "get-defrule-list" => names get_defrule_list(; text(SYMBOL)) -> fields;
    /// The module that defines a defrule.
    DefruleModule "defrule-module" => names defrule_module(text(SYMBOL)) -> value(SYMBOL);
    /// Prints the deffacts of a module, or with `*` of all.
    ListDeffacts "list-deffacts" => names list_deffacts(; text(SYMBOL)) -> void;
    /// The deffacts of a module, or with `*` of all.
    GetDeffactsList "get-deffacts-list" => names get_deffacts_list(; text(SYMBOL)) -> fields;
    /// The module that defines a deffacts.
    DeffactsModule "deffacts-module" => names deffacts_module(text(SYMBOL)) -> value(SYMBOL);
    /// Defines the rules with the numbers from the first to the last.
    DefineRules "%define-rules" => runs define(int, int) -> [Result] void;
    /// Removes the numbered rule.
    RemoveRule "%remove-rule" => runs remove(int) -> void;
    /// Comes before a `return` from a rule.
    LeaveModule "%leave-module" => engine leave_module() -> void;
}

"Instances and messages" in instances if "objects" {
    /// Sends a message, with any arguments, to an instance or to any other value.
    Send "send" => runs send(value(ANY), text(SYMBOL);; ANY) -> [Result] value(ANY);
    /// The name of a value's class.
    Class "class" => engine class(value(ANY)) -> [Result] value(SYMBOL);
    /// Whether an instance exists.
    InstanceExistp "instance-existp" => engine instance_existp(value(INSTANCE | SYMBOL)) -> truth;
    /// The name of an instance.
    InstanceName "instance-name" => engine instance_name(value(INSTANCE | SYMBOL)) -> [Result] value(INSTANCE_NAME);
    /// The address of an instance. A module, or `*`, may come first.
    InstanceAddress "instance-address" => engine instance_address(value(INSTANCE | SYMBOL); value(INSTANCE_NAME | SYMBOL))
        -> [Result] value(INSTANCE_ADDRESS);
    /// Sends `delete` to instances, or with `*` to all. Tells whether they are gone.
    UnmakeInstance "unmake-instance" => runs unmake_instance(value(INSTANCE | SYMBOL);; INSTANCE | SYMBOL) -> [Result] truth;
    /// Prints the instances of a module, or with `*` of all. A class and `inherit` may follow.
    Instances "instances" => names instances(; text(SYMBOL), text(SYMBOL), text(SYMBOL)) -> [Result] void;
    /// Replaces a range of fields in an instance's multislot, by a message.
    SlotReplace "slot-replace$" => runs slot_replace(value(INSTANCE | SYMBOL), value(SYMBOL), int, int, value(ANY);; ANY)
        -> [Result] value(ANY);
    /// Inserts fields in an instance's multislot, by a message.
    SlotInsert "slot-insert$" => runs slot_insert(value(INSTANCE | SYMBOL), value(SYMBOL), int, value(ANY);; ANY)
        -> [Result] value(ANY);
    /// Deletes a range of fields from an instance's multislot, by a message.
    SlotDelete "slot-delete$" => runs slot_delete(value(INSTANCE | SYMBOL), value(SYMBOL), int, int) -> [Result] value(ANY);
    /// In a handler: the slot of `?self` with this name.
    DynamicGet "dynamic-get" => engine dynamic_get(value(SYMBOL)) -> [Result] value(VALUE);
    /// The same as `dynamic-get`.
    Get "get" => engine dynamic_get(value(SYMBOL)) -> [Result] value(VALUE);
    /// In a handler: sets the slot of `?self` with this name.
    DynamicPut "dynamic-put" => engine dynamic_put(value(SYMBOL);; ANY) -> [Result] value(VALUE);
    /// The same as `dynamic-put`.
    Put "put" => engine dynamic_put(value(SYMBOL);; ANY) -> [Result] value(VALUE);
    /// In a handler: replaces a range of fields in a multislot of `?self`.
    SlotDirectReplace "slot-direct-replace$" => engine slot_direct_replace(value(SYMBOL), int, int, value(ANY);; ANY) -> [Result] truth;
    /// In a handler: inserts fields in a multislot of `?self`.
    SlotDirectInsert "slot-direct-insert$" => engine slot_direct_insert(value(SYMBOL), int, value(ANY);; ANY) -> [Result] truth;
    /// In a handler: deletes a range of fields from a multislot of `?self`.
    SlotDirectDelete "slot-direct-delete$" => engine slot_direct_delete(value(SYMBOL), int, int) -> [Result] truth;
    /// In a handler for `init`: gives their defaults to the slots that have no override.
    InitSlots "init-slots" => engine init_slots() -> [Result] value(ANY);
    /// In a handler: deletes `?self`.
    DeleteInstance "delete-instance" => engine delete_instance() -> [Result] value(SYMBOL);
    /// In a handler: prints the slots of `?self`.
    Ppinstance "ppinstance" => engine ppinstance() -> [Result] void;
}

"Instances and messages" in instance_files if "objects" {
    /// Writes instances to a file, and gives their number. `local` or `visible`, `inherit` and classes may follow.
    SaveInstances "save-instances" => names save_instances(text(LEXEME); text(SYMBOL); SYMBOL) -> [Result] int;
    /// Makes the instances in a file, and gives their number.
    LoadInstances "load-instances" => names load_instances(text(LEXEME)) -> [Result] int;
    /// Like `load-instances`, but sends no messages.
    RestoreInstances "restore-instances" => names restore_instances(text(LEXEME)) -> [Result] int;
    /// The same as `save-instances`: the file is text.
    BsaveInstances "bsave-instances" => names save_instances(text(LEXEME); text(SYMBOL); SYMBOL) -> [Result] int;
    /// The same as `restore-instances`.
    BloadInstances "bload-instances" => names restore_instances(text(LEXEME)) -> [Result] int;
}

"Instances and messages" in objects if "objects" {
    DefineClass "%define-class" => runs define_class(int, int) -> [Result] void;
    Receiver "%receiver" => engine receiver(value(VALUE)) -> [Result] value(VALUE);
    ClassOf "%class-of" => engine class_of(value(VALUE)) -> [Result] int;
    NoHandler "%no-handler" => pure no_handler(text(SYMBOL)) -> [Result] never;
    ReadSlot "%slot" => engine slot(value(VALUE), int) -> [Result] value(FIELD);
    ReadMultislot "%multislot" => engine multislot(value(VALUE), int) -> [Result] fields;
    PutSlot "%put-slot" => engine put_slot(value(VALUE), int, own(ANY)) -> [Result] value(VALUE);
    ResetSlot "%reset-slot" => runs reset_slot(value(VALUE), int) -> [Result] value(VALUE);
    CheckWritable "%check-writable" => engine check_writable(value(VALUE), int) -> [Result] void;
    ReceiverGet "%dynamic-get" => engine dynamic_get(value(VALUE), int, value(ANY)) -> [Result] value(VALUE);
    ReceiverPut "%dynamic-put" => runs dynamic_put(value(VALUE), int, value(ANY);; ANY) -> [Result] value(VALUE);
    ReceiverReplace "%slot-direct-replace$" => engine direct_replace(value(VALUE), value(ANY), int, int;; ANY) -> [Result] truth;
    ReceiverInsert "%slot-direct-insert$" => engine direct_insert(value(VALUE), value(ANY), int;; ANY) -> [Result] truth;
    ReceiverDelete "%slot-direct-delete$" => engine direct_delete(value(VALUE), value(ANY), int, int) -> [Result] truth;
    SystemHandler "%system-handler" => runs system_handler(int, value(VALUE);; ANY) -> [Result] value(ANY);
    TraceMessage "%trace-message" => engine trace_message(truth, text(SYMBOL), fields) -> void;
    TraceHandler "%trace-handler" => engine trace_handler(truth, int, text(SYMBOL), text(SYMBOL), fields) -> void;
    IsInstanceOf "%is-instance-of" => engine is_instance_of(value(ANY), text(SYMBOL), fields) -> [Result] truth;
    ClassNamed "%class-named" => names class_named(value(ANY)) -> [Result] int;
    FreshName "%fresh-name" => engine fresh_name() -> value(INSTANCE_NAME);
    StartMaking "%start-making" => runs start_making(value(ANY), int, int) -> [Result] value(INSTANCE_ADDRESS | SYMBOL);
    StartInitialising "%start-initialising" => engine start_initialising(value(ANY), int) -> [Result] value(INSTANCE_ADDRESS);
    OverrideSlot "%override-slot" => runs override_slot(value(ANY), value(ANY), fields) -> [Result] void;
    FinishInitialising "%finish-initialising" => runs finish_initialising(value(ANY), int) -> [Result] value(INSTANCE_NAME | SYMBOL);
    AbandonInstance "%abandon-instance" => runs abandon(value(ANY), int) -> void;
    ModifyInstance "%modify-instance" => runs modify(value(ANY), int;; ANY) -> [Result] value(ANY);
    DuplicateInstance "%duplicate-instance" => runs duplicate(value(ANY), value(ANY), int;; ANY) -> [Result] value(ANY);
    DelayMatching "%delay-matching" => engine delay_matching() -> void;
    ResumeMatching "%resume-matching" => runs resume_matching() -> [Result] void;
    QueryFamily "%query-family" => engine query_family(int, int) -> fields;
    QueryClasses "%query-classes" => names query_classes(fields) -> [Result] fields;
    NextInstance "%next-instance" => engine next_instance(int, value(ANY);; ANY) -> value(INSTANCE_ADDRESS | SYMBOL);
    QueryName "%query-name" => engine query_name(value(ANY)) -> value(INSTANCE_NAME);
    QueryInstanceSlot "%query-instance-slot" => engine query_slot(value(ANY), value(SYMBOL)) -> [Result] value(VALUE);
}

"Classes" in classes if "objects" {
    /// Prints the defclasses of a module, or with `*` of all.
    ListDefclasses "list-defclasses" => names list_defclasses(; text(SYMBOL)) -> void;
    /// The defclasses of a module, or with `*` of all.
    GetDefclassList "get-defclass-list" => names get_defclass_list(; text(SYMBOL)) -> fields;
    /// The module that defines a defclass.
    DefclassModule "defclass-module" => names defclass_module(text(SYMBOL)) -> value(SYMBOL);
    /// Prints the definstances of a module, or with `*` of all.
    ListDefinstances "list-definstances" => names list_definstances(; text(SYMBOL)) -> void;
    /// The definstances of a module, or with `*` of all.
    GetDefinstancesList "get-definstances-list" => names get_definstances_list(; text(SYMBOL)) -> fields;
    /// The module that defines a definstances.
    DefinstancesModule "definstances-module" => names definstances_module(text(SYMBOL)) -> value(SYMBOL);
    /// Whether a class exists.
    ClassExistp "class-existp" => names class_existp(text(SYMBOL)) -> truth;
    /// Whether a class is abstract.
    ClassAbstractp "class-abstractp" => names class_abstractp(text(SYMBOL)) -> [Result] truth;
    /// Whether a class's instances can match patterns.
    ClassReactivep "class-reactivep" => names class_reactivep(text(SYMBOL)) -> [Result] truth;
    /// Whether the first class is above the second.
    Superclassp "superclassp" => names superclassp(text(SYMBOL), text(SYMBOL)) -> [Result] truth;
    /// Whether the first class is below the second.
    Subclassp "subclassp" => names subclassp(text(SYMBOL), text(SYMBOL)) -> [Result] truth;
    /// A class's direct superclasses, or with `inherit` all, in order of precedence.
    ClassSuperclasses "class-superclasses" => names class_superclasses(text(SYMBOL); text(SYMBOL)) -> [Result] fields;
    /// A class's direct subclasses, or with `inherit` all.
    ClassSubclasses "class-subclasses" => names class_subclasses(text(SYMBOL); text(SYMBOL)) -> [Result] fields;
    /// A class's own slots, or with `inherit` all.
    ClassSlots "class-slots" => names class_slots(text(SYMBOL); text(SYMBOL)) -> [Result] fields;
    /// Whether a class has its own handler for a message: a primary one, unless a type follows.
    MessageHandlerExistp "message-handler-existp" => names message_handler_existp(text(SYMBOL), text(SYMBOL); text(SYMBOL)) -> [Result] truth;
    /// Whether a class defines a slot, or with `inherit` has it.
    SlotExistp "slot-existp" => names slot_existp(text(SYMBOL), value(SYMBOL); text(SYMBOL)) -> [Result] truth;
    /// Whether a class's slot can be written at any time.
    SlotWritablep "slot-writablep" => names slot_writablep(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// Whether a class's slot can be written during initialisation.
    SlotInitablep "slot-initablep" => names slot_initablep(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// Whether a class's slot is public.
    SlotPublicp "slot-publicp" => names slot_publicp(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// Whether a class's handlers can use a slot directly.
    SlotDirectAccessp "slot-direct-accessp" => names slot_direct_accessp(text(SYMBOL), value(SYMBOL)) -> [Result] truth;
    /// The facets of a class's slot, abbreviated.
    SlotFacets "slot-facets" => names slot_facets(text(SYMBOL), value(SYMBOL)) -> [Result] fields;
    /// The classes that a slot's facets come from.
    SlotSources "slot-sources" => names slot_sources(text(SYMBOL), value(SYMBOL)) -> [Result] fields;
    /// The types that a class's slot allows.
    SlotTypes "slot-types" => names slot_types(text(SYMBOL), value(SYMBOL)) -> [Result] fields;
    /// The values that a class's slot allows, or `FALSE` if it lists none.
    SlotAllowedValues "slot-allowed-values" => names slot_allowed_values(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The classes that a class's slot allows, or `FALSE` if it lists none.
    SlotAllowedClasses "slot-allowed-classes" => names slot_allowed_classes(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The least and greatest numbers that a class's slot allows, or `FALSE` if it allows none.
    SlotRange "slot-range" => names slot_range(text(SYMBOL), value(SYMBOL)) -> [Result] value(MULTIFIELD | SYMBOL);
    /// The fewest and most fields of a class's multislot.
    SlotCardinality "slot-cardinality" => names slot_cardinality(text(SYMBOL), value(SYMBOL)) -> [Result] fields;
    /// The default of a class's slot.
    SlotDefaultValue "slot-default-value" => names slot_default_value(text(SYMBOL), value(SYMBOL)) -> [Result] value(VALUE);
    /// `convenience` or `conservation`.
    GetClassDefaultsMode "get-class-defaults-mode" => engine get_class_defaults_mode() -> value(SYMBOL);
    /// Chooses the defaults of the classes that are defined after it, and gives the mode before.
    SetClassDefaultsMode "set-class-defaults-mode" => engine set_class_defaults_mode(text(SYMBOL)) -> value(SYMBOL);
}

"Classes" in describe if "objects" {
    /// Prints a class's place in the hierarchy, its slots and its handlers.
    DescribeClass "describe-class" => names describe_class(text(SYMBOL)) -> [Result] void;
    /// Prints the hierarchy below a class, or below `OBJECT`.
    BrowseClasses "browse-classes" => names browse_classes(; text(SYMBOL)) -> [Result] void;
    /// Prints the handlers of all classes, or of one. `inherit` may follow.
    ListDefmessageHandlers "list-defmessage-handlers" => names list_handlers(; text(SYMBOL), text(SYMBOL)) -> [Result] void;
    /// The class, message and type of each handler of all classes, or of one. `inherit` may follow.
    GetDefmessageHandlerList "get-defmessage-handler-list" => names get_handler_list(; text(SYMBOL), text(SYMBOL)) -> [Result] fields;
    /// Prints the handlers that an instance of a class would run for a message.
    PreviewSend "preview-send" => names preview_send(text(SYMBOL), text(SYMBOL)) -> [Result] void;
}

"Watching" in trace {
    /// Traces an item, such as `facts`, `deffunctions` or `all`; or only the constructs named after it.
    Watch "watch" => names watch(text(SYMBOL);; ANY) -> [Result] void;
    /// Undoes `watch`.
    Unwatch "unwatch" => names unwatch(text(SYMBOL);; ANY) -> [Result] void;
    /// Whether an item is watched.
    GetWatchItem "get-watch-item" => engine get_watch_item(text(SYMBOL)) -> [Result] truth;
    /// Prints which items are watched, or which constructs of one item.
    ListWatchItems "list-watch-items" => names list_watch_items(; text(SYMBOL); ANY) -> [Result] void;
    /// Starts a call, given its watch item, name, method index and arguments.
    TraceEnter "%trace-enter" => engine trace_enter(text(SYMBOL), text(SYMBOL), int, fields) -> void;
    /// Ends the innermost call.
    TraceExit "%trace-exit" => engine trace_exit() -> void;
    /// Changes the depth that traces show.
    TraceDepth "%trace-depth" => engine trace_depth(int) -> void;
    /// Comes before a global is set, given its number and new value.
    TraceGlobal "%trace-global" => engine trace_global(int, value(ANY)) -> void;
}

"The engine" in support {
    Argument "%argument" => pure argument(fields, int) -> value(VALUE);
    Wildcard "%wildcard" => pure wildcard(fields, int) -> fields;
    CheckArity "%check-arity" => pure check_arity(fields, text(SYMBOL), int, int) -> [Result] void;
    Stage "%stage" => engine stage() -> int;
    EnterModule "%enter-module" => engine enter_module(int) -> int;
    InitialValue "%initial-value" => runs initial_value(int) -> [Result] value(VALUE);
    GlobalNamed "%global-named" => names global_named(text(SYMBOL)) -> [Result] value(VALUE);
    ReportCaught "%report-caught" => engine report_caught() -> void;
    ForgetCaught "%forget-caught" => engine forget_caught() -> void;
    Rethrow "%rethrow" => engine rethrow() -> [Result] never;
}

"The engine" in embed {
    CallHost "%call-host" => runs call_host(int, fields) -> [Result] value(ANY);
    Poll "%poll" => engine poll() -> [Result] void;
}

"Gamma" in gamma if "gamma" {
    GammaAdd "%gamma +" => pure add(number, number) -> number;
    GammaSubtract "%gamma -" => pure subtract(number, number) -> number;
    GammaMultiply "%gamma *" => pure multiply(number, number) -> number;
    GammaDivide "%gamma /" => pure divide(number, number) -> [Result] number;
    GammaRemainder "%gamma %" => pure remainder(number, number) -> [Result] number;
    GammaDiv "%gamma div" => pure div(number, number) -> [Result] number;
    GammaNeg "%gamma neg" => pure neg(number) -> number;
    GammaAbs "%gamma abs" => pure abs(number) -> number;
    GammaLess "%gamma <" => pure less(value(ANY), value(ANY)) -> truth;
    GammaLessOrEqual "%gamma <=" => pure at_most(value(ANY), value(ANY)) -> truth;
    GammaGreater "%gamma >" => pure greater(value(ANY), value(ANY)) -> truth;
    GammaGreaterOrEqual "%gamma >=" => pure at_least(value(ANY), value(ANY)) -> truth;
    GammaIsEqual "%gamma ==" => pure equal(value(ANY), value(ANY)) -> truth;
    GammaIsUnequal "%gamma !=" => pure unequal(value(ANY), value(ANY)) -> truth;
    GammaEqual "%gamma equal" => pure equal(value(ANY), value(ANY)) -> truth;
    GammaEq "%gamma eq" => pure eq(value(ANY), value(ANY)) -> truth;
    GammaBitAnd "%gamma &" => pure band(number, number) -> int;
    GammaBitOr "%gamma |" => pure bor(number, number) -> int;
    GammaBitXor "%gamma ^" => pure bxor(number, number) -> int;
    GammaShiftLeft "%gamma <<" => pure shift_left(number, number) -> int;
    GammaShiftRight "%gamma >>" => pure shift_right(number, number) -> int;
    GammaBitNot "%gamma ~" => pure bnot(number) -> int;
    GammaCeil "%gamma ceil" => pure ceil(value(ANY)) -> number;
    GammaFloor "%gamma floor" => pure floor(value(ANY)) -> number;
    GammaRound "%gamma round" => pure round(value(ANY)) -> number;
    GammaNumber "%gamma number" => pure number(value(ANY)) -> [Result] number;
    GammaInt "%gamma int" => pure int(value(ANY)) -> [Result] number;
    GammaSqrt "%gamma sqrt" => pure sqrt(float) -> float;
    GammaExp "%gamma exp" => pure exp(float) -> float;
    GammaLog "%gamma log" => pure log(float) -> float;
    GammaLog10 "%gamma log10" => pure log10(float) -> float;
    GammaSin "%gamma sin" => pure sin(float) -> float;
    GammaCos "%gamma cos" => pure cos(float) -> float;
    GammaTan "%gamma tan" => pure tan(float) -> float;
    GammaAsin "%gamma asin" => pure asin(float) -> float;
    GammaAcos "%gamma acos" => pure acos(float) -> float;
    GammaAtan "%gamma atan" => pure atan(float) -> float;
    GammaAtan2 "%gamma atan2" => pure atan2(float, float) -> float;
    GammaPow "%gamma pow" => pure pow(float, float) -> float;

    GammaNot "%gamma not" => pure nil_p(value(ANY)) -> truth;
    GammaNilP "%gamma nil_p" => pure nil_p(value(ANY)) -> truth;
    GammaTrueP "%gamma true_p" => pure true_p(value(ANY)) -> truth;
    GammaIntP "%gamma int_p" => pure int_p(value(ANY)) -> truth;
    GammaRealP "%gamma real_p" => pure real_p(value(ANY)) -> truth;
    GammaNumberP "%gamma number_p" => pure number_p(value(ANY)) -> truth;
    GammaStringP "%gamma string_p" => pure string_p(value(ANY)) -> truth;
    GammaSymbolP "%gamma symbol_p" => pure symbol_p(value(ANY)) -> truth;
    GammaConsP "%gamma cons_p" => pure cons_p(value(ANY)) -> truth;
    GammaListP "%gamma list_p" => pure list_p(value(ANY)) -> truth;
    GammaArrayP "%gamma array_p" => pure array_p(value(ANY)) -> truth;
    GammaFunctionP "%gamma function_p" => pure function_p(value(ANY)) -> truth;
    GammaClassP "%gamma class_p" => pure class_p(value(ANY)) -> truth;
    GammaInstanceP "%gamma instance_p" => pure instance_p(value(ANY)) -> truth;

    GammaCons "%gamma cons" => pure cons(own(ANY), own(ANY)) -> value(EXTERNAL_ADDRESS);
    GammaList "%gamma list" => pure list(;; ANY) -> value(EXTERNAL_ADDRESS | SYMBOL);
    GammaCar "%gamma car" => pure car(value(ANY)) -> value(FIELD);
    GammaCdr "%gamma cdr" => pure cdr(value(ANY)) -> value(FIELD);
    GammaCaar "%gamma caar" => pure caar(value(ANY)) -> value(FIELD);
    GammaCadr "%gamma cadr" => pure cadr(value(ANY)) -> value(FIELD);
    GammaCdar "%gamma cdar" => pure cdar(value(ANY)) -> value(FIELD);
    GammaCddr "%gamma cddr" => pure cddr(value(ANY)) -> value(FIELD);
    GammaCaaar "%gamma caaar" => pure caaar(value(ANY)) -> value(FIELD);
    GammaCaadr "%gamma caadr" => pure caadr(value(ANY)) -> value(FIELD);
    GammaCadar "%gamma cadar" => pure cadar(value(ANY)) -> value(FIELD);
    GammaCaddr "%gamma caddr" => pure caddr(value(ANY)) -> value(FIELD);
    GammaCdaar "%gamma cdaar" => pure cdaar(value(ANY)) -> value(FIELD);
    GammaCdadr "%gamma cdadr" => pure cdadr(value(ANY)) -> value(FIELD);
    GammaCddar "%gamma cddar" => pure cddar(value(ANY)) -> value(FIELD);
    GammaCdddr "%gamma cdddr" => pure cdddr(value(ANY)) -> value(FIELD);
    GammaNthCar "%gamma nth_car" => pure nth_car(value(ANY), number) -> value(FIELD);
    GammaNthCdr "%gamma nth_cdr" => pure nth_cdr(value(ANY), number) -> value(FIELD);
    GammaLength "%gamma length" => pure length(value(ANY)) -> [Result] int;
    GammaAppend "%gamma append" => pure append(;; ANY) -> [Result] value(FIELD);
    GammaNappend "%gamma nappend" => engine nappend(;; ANY) -> [Result] value(FIELD);
    GammaRplaca "%gamma rplaca" => engine rplaca(value(ANY), own(ANY)) -> [Result] value(FIELD);
    GammaRplacd "%gamma rplacd" => engine rplacd(value(ANY), own(ANY)) -> [Result] value(FIELD);
    GammaReverse "%gamma reverse" => pure reverse(value(ANY)) -> [Result] value(FIELD);
    GammaCopy "%gamma copy" => pure copy(value(ANY)) -> [Result] value(FIELD);
    GammaListToArray "%gamma list_to_array" => pure list_to_array(value(ANY)) -> [Result] value(FIELD);
    GammaArrayToList "%gamma array_to_list" => pure array_to_list(value(ANY)) -> [Result] value(FIELD);
    GammaFind "%gamma find" => pure find(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaFindEqual "%gamma find_equal" => pure find_equal(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaAssoc "%gamma assoc" => pure assoc(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaAssocEqual "%gamma assoc_equal" => pure assoc_equal(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaArray "%gamma array" => pure array(;; ANY) -> value(EXTERNAL_ADDRESS);
    GammaAref "%gamma aref" => pure aref(value(ANY), number) -> [Result] value(FIELD);
    GammaAset "%gamma aset" => engine aset(value(ANY), number, own(ANY)) -> [Result] value(FIELD);

    GammaPrinc "%gamma princ" => engine princ(;; ANY) -> truth;
    GammaPrint "%gamma print" => engine print(;; ANY) -> truth;
    GammaTerpri "%gamma terpri" => engine terpri() -> truth;
    GammaString "%gamma string" => pure string(; own(ANY); ANY) -> value(STRING);
    GammaFormat "%gamma format" => pure format(text(STRING);; ANY) -> [Result] value(STRING);
    GammaStrlen "%gamma strlen" => pure strlen(text(STRING)) -> int;
    GammaSubstr "%gamma substr" => pure substr(text(STRING), number, number) -> value(STRING);
    GammaStringSplit "%gamma string_split" => pure string_split(text(STRING), text(STRING); number) -> value(FIELD);
    GammaStrcmp "%gamma strcmp" => pure strcmp(text(STRING), text(STRING)) -> int;
    GammaStrstr "%gamma strstr" => pure strstr(text(STRING), text(STRING)) -> int;
    GammaStrchr "%gamma strchr" => pure strchr(text(STRING), value(STRING | NUMBER)) -> int;
    GammaStrrchr "%gamma strrchr" => pure strrchr(text(STRING), value(STRING | NUMBER)) -> int;
    GammaStrrev "%gamma strrev" => pure strrev(text(STRING)) -> value(STRING);
    GammaToupper "%gamma toupper" => pure toupper(value(STRING | NUMBER)) -> value(STRING | NUMBER);
    GammaTolower "%gamma tolower" => pure tolower(value(STRING | NUMBER)) -> value(STRING | NUMBER);
    GammaSymbol "%gamma symbol" => pure symbol(text(STRING)) -> value(SYMBOL);

    GammaNew "%gamma new" => runs new(value(ANY)) -> [Result] value(EXTERNAL_ADDRESS);
    GammaClassOf "%gamma class_of" => pure class_of(value(ANY)) -> value(FIELD);
    GammaClassName "%gamma class_name" => pure class_name(value(ANY)) -> [Result] value(FIELD);
    GammaParentClass "%gamma parent_class" => pure parent_class(value(ANY)) -> [Result] value(FIELD);
    GammaIsClassMember "%gamma is_class_member" => pure is_class_member(value(ANY), value(ANY)) -> [Result] truth;

    GammaEval "%gamma eval" => runs eval(value(ANY)) -> [Result] value(FIELD);
    GammaFuncall "%gamma funcall" => runs funcall(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaSet "%gamma set" => engine set_named(value(ANY), own(ANY)) -> [Result] value(FIELD);
    GammaUndefinedSymbolP "%gamma undefined_symbol_p" => engine undefined_symbol_p(value(ANY)) -> truth;
    GammaConstantP "%gamma constant_p" => engine constant_p(value(ANY)) -> truth;
    GammaError "%gamma error" => pure error(value(ANY)) -> [Result] never;
    GammaExitProgram "%gamma exit_program" => pure exit_program(number) -> [Result] never;
}

"Gamma" in gamma if "gamma" {
    GammaGet "%gamma-get" => engine get(int) -> [Result] value(FIELD);
    GammaAssign "%gamma-set" => engine set(int, own(ANY)) -> [Result] void;
    GammaSetConstant "%gamma-set-constant" => engine set_constant(int, own(ANY)) -> [Result] void;
    GammaDefine "%gamma-define" => engine define(int, own(ANY), truth) -> [Result] value(FIELD);
    GammaHasNoValue "%gamma-has-no-value" => engine has_no_value(int) -> truth;
    GammaIsUndefined "%gamma-is-undefined" => pure is_undefined(value(ANY)) -> truth;
    GammaEnterScope "%gamma-enter-scope" => engine enter_scope() -> void;
    GammaBind "%gamma-bind" => engine bind(int, own(ANY)) -> void;
    GammaLeaveScope "%gamma-leave-scope" => engine leave_scope() -> void;
    GammaScopeDepth "%gamma-scope-depth" => engine scope_depth() -> int;
    GammaUnwind "%gamma-unwind" => engine unwind(int) -> void;

    GammaQuoted "%gamma-quoted" => engine quoted(int, text(STRING)) -> [Result] value(EXTERNAL_ADDRESS);
    GammaFreshArray "%gamma-fresh-array" => pure fresh_array(value(ANY)) -> value(EXTERNAL_ADDRESS);
    GammaElements "%gamma-elements" => pure elements(value(ANY)) -> [Result] fields;
    GammaTails "%gamma-tails" => pure tails(value(ANY)) -> [Result] fields;
    GammaCollected "%gamma-collected" => pure collected(value(ANY), fields) -> value(FIELD);

    GammaFunction "%gamma-function" => engine function(int) -> value(EXTERNAL_ADDRESS);
    GammaTakesForm "%gamma-takes-form" => pure takes_form(value(ANY), int) -> truth;
    GammaCall "%gamma-call" => runs call(value(ANY), fields) -> [Result] value(FIELD);
    GammaCallWithRest "%gamma-call-with-rest" => runs call_with_rest(value(ANY), value(ANY);; ANY) -> [Result] value(FIELD);
    GammaArgument "%gamma-argument" => pure argument(fields, int) -> value(FIELD);
    GammaOptionalArgument "%gamma-optional-argument" => pure optional_argument(fields, int) -> value(ANY);
    GammaRestArgument "%gamma-rest-argument" => pure rest_argument(fields, int) -> value(EXTERNAL_ADDRESS | VOID);

    GammaClass "%gamma-class" => pure class(value(ANY), value(ANY);; ANY) -> [Result] value(EXTERNAL_ADDRESS);
    GammaAddMethod "%gamma-add-method" => engine add_method(value(ANY), value(ANY), own(ANY)) -> [Result] value(FIELD);
    GammaMethod "%gamma-method" => pure method(value(ANY), value(ANY)) -> [Result] value(EXTERNAL_ADDRESS);
    GammaField "%gamma-field" => pure field(value(ANY), value(ANY)) -> [Result] value(FIELD);
    GammaSetField "%gamma-set-field" => engine set_field(value(ANY), value(ANY), own(ANY)) -> [Result] value(FIELD);

    GammaCaught "%gamma-caught" => engine caught() -> [Result] void;
    GammaCaughtUndefined "%gamma-caught-undefined" => engine caught_undefined() -> [Result] truth;
    GammaSuspendError "%gamma-suspend-error" => engine suspend_error() -> [Result] value(FIELD);
    GammaResumeError "%gamma-resume-error" => pure resume_error(value(ANY)) -> [Result] void;

    GammaNarrowed "%gamma-narrowed" => pure narrowed(int) -> number;
    GammaImport "%gamma-import" => pure import(value(ANY)) -> value(FIELD);
    GammaImportRest "%gamma-import-rest" => pure import_rest(fields, int) -> value(EXTERNAL_ADDRESS | VOID);
    GammaForClips "%gamma-for-clips" => pure for_clips(value(ANY)) -> [Result] value(VALUE);
    GammaForHost "%gamma-for-host" => pure for_host(value(ANY)) -> value(VALUE);
    GammaArgumentsForClips "%gamma-arguments-for-clips" => pure arguments_for_clips(fields) -> [Result] fields;
    GammaArgumentsForHost "%gamma-arguments-for-host" => pure arguments_for_host(fields) -> fields;
}

} } }
