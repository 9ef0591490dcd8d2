#pragma once

#include <string>

#include "bytecode/program.h"

namespace rc::bytecode {

/// Lists every unit of a program, for people to read.
std::string disassemble(const Program& program);

/// Words as one line of a script that is safe to print, quoted where they need it.
std::string spellWords(std::span<const std::string> words);

}  // namespace rc::bytecode
