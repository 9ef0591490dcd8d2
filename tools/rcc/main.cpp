#include <sys/time.h>

#include "bytecode/compilation.h"
#include "bytecode/depfile.h"
#include "bytecode/disassembler.h"
#include "common/options.h"
#include "image/level.h"
#include "image/property_files.h"
#include "language/reference.h"
#include "support/diagnostic_text.h"
#include "support/heap.h"
#include "support/output.h"
#include "support/text_file.h"
#include "syntax/statements_json.h"

namespace rc::tools {
namespace {

enum class Emit { Bytecode, Statements, Keywords };

struct Options {
  cl::OptionCategory category{"Options"};
  cl::list<std::string> files{cl::Positional, cl::cat(category), cl::desc("[FILE...]")};
  cl::opt<std::string> root{"root", cl::cat(category), cl::value_desc("DIR"),
                            cl::desc("Compile the boot scripts of this image")};
  cl::opt<std::string> output{"o", cl::cat(category), cl::value_desc("OUT.rcb"),
                              cl::desc("Write the program here")};
  cl::opt<std::string> depfile{"depfile", cl::cat(category), cl::value_desc("FILE"),
                               cl::desc("Write a dependency rule for make or ninja")};
  cl::opt<bool> keepGoing{"keep-going", cl::cat(category),
                          cl::desc("Drop what init would drop, report it, and succeed")};
  cl::opt<bool> disassemble{"disassemble", cl::cat(category), cl::desc("List a compiled program")};
  cl::opt<Emit> emit{
      "emit", cl::cat(category), cl::desc("Print something else instead of compiling"),
      cl::values(clEnumValN(Emit::Statements, "statements", "a JSON line for each statement"),
                 clEnumValN(Emit::Keywords, "keywords", "every command and option, as Markdown"))};
  ApiOption api{category};
  PropOption props{category, "Check the boot that has this property; the output is the same"};
};

Expected<ExitStatus> disassemble(const Options& options) {
  for (const std::string& path : options.files) {
    const auto program = bytecode::Program::open(path);
    if (!program) return Failure(program.error());
    RC_TRY(print(bytecode::disassemble(**program)));
  }
  return Succeeded;
}

Expected<ExitStatus> emitStatements(const Options& options, const image::Image& image) {
  for (const std::string& path : options.files) {
    auto text = readVerbatim(path);
    if (!text) return Failure(text.error());
    const SourceFile file(path, std::move(*text));
    RC_TRY(print(syntax::statementsAsJson(syntax::parse(file, image.dialect().lexicon()))));
  }
  return Succeeded;
}

Expected<void> refuseToOverwrite(const std::string& output, const bytecode::Sources& sources,
                                 const image::Root& root) {
  bool isInput = false;
  for (const auto& [path, script] : sources.scripts)
    isInput |= isSameFile(output, script->file.path());
  for (const auto& [path, seen] : sources.contents.inputs) {
    const auto found = root.find(path);
    isInput |= found && isSameFile(output, found->hostPath);
  }
  return isInput ? fail("the output ", quote(output), " is one of the files that init reads")
                 : Expected<void>();
}

Expected<ExitStatus> compile(const Options& options, const image::Image& image) {
  if (options.output.empty()) return fail("say where to write the program with -o OUT.rcb");
  const auto given = options.props.get();
  if (!given) return Failure(given.error());
  const auto compilation = bytecode::Compilation::of(
      options.files.empty()
          ? bytecode::gatherImage(image)
          : bytecode::gatherFiles({options.files.begin(), options.files.end()}, image.environment));
  if (!compilation) return Failure(compilation.error());
  if (compilation->sources().scripts.empty()) {
    return fail("there is no init script in ", quote(options.root), ": at API ",
                image.dialect().api, " init starts with ", image::firstScript(image.dialect()));
  }
  RC_TRY(refuseToOverwrite(options.output, compilation->sources(), image.root));
  RC_TRY(refuseToOverwrite(options.depfile, compilation->sources(), image.root));
  RC_TRY(checkOutputs(std::vector<std::string>{options.output, options.depfile}, {}));
  if (const auto doubt = image::doubtAboutLevel(image.root);
      doubt && !options.api.get()->has_value()) {
    tell("rcc", "warning: " + *doubt);
  }

  const auto warn = [](auto, const std::string& message) { tell("rcc", "warning: " + message); };
  const Diagnostics diagnostics =
      compilation->loadDiagnostics(image, image::bootPropertiesOf(image, *given, warn));
  std::ignore = writeAll(STDERR_FILENO, renderText(diagnostics, colourFor(STDERR_FILENO)));
  if (const size_t errors = countOf(diagnostics, Severity::Error);
      errors > 0 && !options.keepGoing) {
    tell("rcc", cat("nothing was written, because of ", errors, errors == 1 ? " error" : " errors",
                    "; --keep-going drops what init would drop"));
    return Failed;
  }

  if (!options.depfile.empty()) {
    const auto rule = bytecode::depfile(options.output, compilation->sources(), image.root);
    if (!rule) return Failure(rule.error());
    RC_TRY(writeOutput(options.depfile, *rule));
  }
  RC_TRY(writeOutput(options.output, compilation->program().bytes()));
  // The depfile may name the output's own folder, which has just changed.
  if (!options.depfile.empty()) ::utimes(options.output.c_str(), nullptr);
  return Succeeded;
}

Expected<ExitStatus> run(const Options& options) {
  if (options.emit == Emit::Keywords) {
    RC_TRY(print(language::keywordReference()));
    return Succeeded;
  }
  const bool compiles = !options.disassemble && options.emit == Emit::Bytecode;
  if (options.files.empty() && !(compiles && !options.root.empty())) {
    return fail(compiles ? "give scripts or --root DIR" : "give a file", "; see --help");
  }
  if (options.disassemble) return disassemble(options);

  const auto api = options.api.get();
  if (!api) return Failure(api.error());
  auto root = openRoot(options.root);
  if (!root) return Failure(root.error());
  const image::Image image = image::Image::of(std::move(*root), *api);
  return compiles ? compile(options, image) : emitStatements(options, image);
}

}  // namespace
}  // namespace rc::tools

int main(int argc, char** argv) {
  rc::preferHugePages();
  rc::tools::Options options;
  if (!rc::parseCommandLine(argc, argv, "rcc",
                            "Compiles Android init scripts to bytecode for rcexec.",
                            options.category)) {
    return rc::Unusable;
  }
  return rc::tools::statusOf("rcc", rc::tools::run(options));
}
