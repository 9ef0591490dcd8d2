#include "vm/boot.h"

#include "bytecode/inputs.h"
#include "bytecode/sources.h"
#include "image/declared_properties.h"

namespace rc::vm {
namespace {

using bytecode::Program;

Expected<std::unique_ptr<Program>> loadPrecompiled(const image::Root& root,
                                                   std::optional<int> api) {
  auto bytes = root.read(kPrecompiledPath);
  if (!bytes) return Failure(bytes.error());
  auto program = Program::load(std::move(*bytes));
  if (!program) return program;
  RC_TRY(checkLevel(**program, api));
  if (const auto changed = bytecode::findChangedInput(**program, root)) {
    return fail(quote(*changed), " has changed since it was compiled");
  }
  return program;
}

}  // namespace

Expected<void> checkLevel(const Program& program, std::optional<int> api) {
  if (!api || *api == program.dialect().api) return {};
  return fail("the program was compiled for API ", program.dialect().api, ", not ", *api);
}

Expected<Boot> Boot::prepare(image::Root root, std::optional<int> api,
                             std::unique_ptr<Program> program, Journal& journal) {
  if (program) RC_TRY(checkLevel(*program, api));
  if (!program && root.has(kPrecompiledPath)) {
    if (auto precompiled = loadPrecompiled(root, api)) {
      journal.log(LogLevel::Info, "booting from ", kPrecompiledPath);
      program = std::move(*precompiled);
    } else {
      journal.log(LogLevel::Warning, "booting from the scripts, not from ", kPrecompiledPath, ": ",
                  precompiled.error().message);
    }
  }

  const bool isDeclared = image::declaredLevel(root).has_value();
  if (const auto doubt = program || api || isDeclared ? std::nullopt : image::doubtAboutLevel(root))
    journal.log(LogLevel::Warning, *doubt);
  const auto fitting = api || isDeclared ? std::nullopt : image::levelsOfRamdisk(root);
  image::Image image = program ? image::Image::of(std::move(root), program->dialect())
                               : image::Image::of(std::move(root), api);
  const int level = image.dialect().api;
  std::optional<image::LevelRange> unconfirmed;
  if (fitting && fitting->holds(level)) {
    journal.log(LogLevel::Info, "going by /init.rc, this is API ", fitting->first,
                fitting->first == fitting->last ? "" : cat(" or ", fitting->last));
    unconfirmed = fitting;
  } else if (!isDeclared) {
    unconfirmed = {level, level};
  }
  std::vector<std::string> problems;
  property::Contexts contexts = image::loadPropertyContexts(image, problems);
  for (const std::string& problem : problems) journal.log(LogLevel::Warning, problem);
  return Boot{std::move(image), std::move(contexts), std::move(program), unconfirmed};
}

Expected<std::unique_ptr<Program>> openProgram(const std::string& path, const image::Image& image,
                                               Journal& journal) {
  const auto bytes = readFile(path);
  if (!bytes) return Failure(bytes.error());
  if (path.ends_with(".rcb") || bytes->starts_with(bytecode::format::kMagic.substr(0, 4)))
    return Program::open(path);

  const auto sources = bytecode::gatherFiles({path}, image.environment);
  if (!sources) return Failure(sources.error());
  for (const Diagnostic& diagnostic : sources->scripts.begin()->second->diagnostics)
    logDiagnostic(journal, diagnostic);
  return bytecode::lower(sources->contents);
}

void logDiagnostic(Journal& journal, const Diagnostic& diagnostic) {
  journal.log(diagnostic.severity == Severity::Error ? LogLevel::Error : LogLevel::Warning,
              printable(diagnostic.file->path()), ':',
              diagnostic.file->position(diagnostic.range.begin).line, ": ", diagnostic.message);
}

}  // namespace rc::vm
