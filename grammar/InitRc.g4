// Android's init language.
//
// Like init, the grammar accepts every file: a line that is out of place, or a header that is
// malformed, has a rule of its own, and reading goes on at the next line. Which keywords exist, and
// what their arguments mean, depends on the API level and is left to lib/language.
grammar InitRc;

// Init compares words after removing their quotes and escapes, so "on" is as good as on. A WORD
// therefore gets its final type from its decoded text.
tokens { IMPORT, ON, SERVICE, ONRESTART, AND, PROPERTY }

@parser::header {
#include "syntax/ast_builder.h"
}
@parser::members {
rc::syntax::AstBuilder* ast = nullptr;

// ANTLR keeps every rule's context until the parser goes, though no parse tree needs them here.
// With the script's own context set aside, those of each finished section can be freed.
antlr4::tree::ParseTreeTracker scriptContext;
}
@lexer::header {
#include <functional>
}
@lexer::members {
std::function<size_t()> typeOfWord;
bool stickyEscapes = false;
}

script
@init {std::swap(scriptContext, _tracker);}
@after {_tracker.reset(); std::swap(scriptContext, _tracker);}
    : END? stray* (section {_tracker.reset();})* CUT? EOF
    ;

section
    : importSection
    | actionSection
    | serviceSection
    ;

importSection
    : IMPORT ~(END | CUT)* (END | CUT) {ast->importHeader();}
      stray*
    ;

actionSection
    : ON triggers? (END | CUT) {ast->actionHeader();}
      command*
    ;

triggers
    : trigger (AND trigger)* (AND | unjoined)?
    ;

trigger
    : PROPERTY {ast->propertyTrigger();}
    | ~(PROPERTY | END | CUT) {ast->eventTrigger();}
    ;

// The rest of an `on` line, from a word that stands where && belongs.
unjoined
    : ~(AND | END | CUT) {ast->unjoinedWord();} ~(END | CUT)*
    ;

command
    : ~(IMPORT | ON | SERVICE | END | CUT) ~(END | CUT)* (END | CUT) {ast->command();}
    ;

// service NAME PROGRAM ARGUMENT...
serviceSection
    : SERVICE ~(END | CUT)* (END | CUT) {ast->serviceHeader();}
      (restartOption | option)*
    ;

// onrestart COMMAND ARGUMENT...
restartOption
    : ONRESTART ~(END | CUT)* (END | CUT) {ast->restartOption();}
    ;

option
    : ~(ONRESTART | IMPORT | ON | SERVICE | END | CUT) ~(END | CUT)* (END | CUT) {ast->option();}
    ;

// A line that nothing takes: one before the first section, or one below an import.
stray
    : ~(IMPORT | ON | SERVICE | END | CUT) ~(END | CUT)* (END | CUT) {ast->stray();}
    ;

// The lexer reads bytes, after a newline and a NUL have been added to the file. It is the
// definition: lib/syntax/scanner.cpp does the same faster, and a test holds the two equal.

// The end of a line, with the empty lines that follow.
END : COMMENT? '\n' (BLANK | COMMENT? '\n')* ;

// Init stops at the first NUL, even inside quotes, and drops the statement that it was reading.
CUT : (COMMENT | TEXT? ('"' ~["\u0000]* | '\\'*)) '\u0000' [\u0000-\u00FF]* ;

WORD : TEXT {setType(typeOfWord());} ;

SPACE : BLANK+ -> skip ;

// A # starts a comment only at the start of a word.
fragment TEXT : (PLAIN | QUOTED | ESCAPE) (PLAIN | QUOTED | ESCAPE | '#')* ;
fragment PLAIN : ~[ \t\r\n"\\#\u0000] ;
fragment QUOTED : '"' ~["\u0000]* '"' ;

// Up to API 28, an escaped backslash goes on to escape what follows it.
fragment ESCAPE
    : {!stickyEscapes}? '\\' (FOLD | ~[\n\u0000])
    | {stickyEscapes}? '\\'+ (FOLD | ~[\\\n\u0000])
    ;
fragment FOLD : '\r'? '\n' [ \t]* ;
fragment COMMENT : '#' ~[\n\u0000]* ;
fragment BLANK : [ \t\r] ;
