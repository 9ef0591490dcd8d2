#include "bytecode/source_script.h"

#include "syntax/parser.h"

namespace rc::bytecode {

SourceScript::SourceScript(std::string pathOnDevice, std::string hostPath, std::string text,
                           const language::Environment& environment)
    : devicePath(std::move(pathOnDevice)),
      file(std::move(hostPath), std::move(text)),
      syntax(syntax::parse(file, environment.dialect.lexicon())),
      checked(language::check(syntax, environment, diagnostics)) {}

Expected<std::unique_ptr<SourceScript>> SourceScript::read(const image::Image& image,
                                                           const std::string& path) {
  const auto found = image.root.find(path, image::Root::LastLink::Keep);
  if (!found) return Failure(found.error());
  auto text = image::readFound(*found);
  if (!text) return Failure(text.error());
  return std::make_unique<SourceScript>(path, found->hostPath, std::move(*text), image.environment);
}

}  // namespace rc::bytecode
