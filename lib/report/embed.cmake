# Writes the text of FROM to TO as a C++ string literal.
file(READ ${FROM} text)
file(WRITE ${TO} "R\"embedded(${text})embedded\"\n")
