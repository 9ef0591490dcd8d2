#pragma once

#include <string>

namespace rc::language {

/// The tables of commands and service options in docs/language.md, as Markdown.
std::string keywordReference();

}  // namespace rc::language
