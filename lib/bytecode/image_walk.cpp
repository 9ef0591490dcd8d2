#include <re2/re2.h>

#include <algorithm>

#include "bytecode/sources.h"
#include "language/expansion.h"
#include "support/limits.h"

namespace rc::bytecode {
namespace {

using language::Piece;

/// Matches the tidy paths that an import could expand to. A property stands for part of a name or,
/// if it comes first or the match is `loose`, for any folders as well.
std::string patternOf(std::span<const Piece> pieces, bool loose) {
  std::string pattern = "/?";
  for (const Piece& piece : pieces) {
    if (piece.kind != Piece::Kind::Text) {
      pattern += loose || &piece == pieces.data() ? ".*" : "[^/]*";
      continue;
    }
    for (const char c : piece.text)
      pattern += c == '/' ? (loose ? "/?" : "(?:/|^|$)") : RE2::QuoteMeta(std::string(1, c));
  }
  return pattern;
}

bool isText(const Piece& piece) { return piece.kind == Piece::Kind::Text; }

/// Text that every match has, which rules out most paths for far less than a pattern costs.
std::string_view longestName(std::span<const Piece> pieces) {
  std::string_view longest;
  for (const Piece& piece : pieces) {
    if (!isText(piece)) continue;
    for (const std::string_view name : split(piece.text, '/')) {
      if (name.size() > longest.size()) longest = name;
    }
  }
  return longest;
}

class ImageWalk {
 public:
  explicit ImageWalk(const image::Image& image) : image_(image), dialect_(image.dialect()) {
    sources_.contents.dialect = dialect_;
  }

  Expected<Sources> run() {
    for (const std::string& path : image::environmentFiles()) noteInput(path);
    pending_.emplace_back(image::firstScript(dialect_));
    if (!dialect_.expandsImports())
      expect(
          {{{Piece::Kind::Text, "/init."}, {Piece::Kind::Property}, {Piece::Kind::Text, ".rc"}}});
    for (const std::string_view directory : image::scriptDirectories(dialect_))
      pending_.emplace_back(directory);
    RC_TRY(visitPending());

    reachable_ = false;
    pending_.assign(guesses_.begin(), guesses_.end());
    for (const std::string& path : files()) {
      const bool amongScripts = path.rfind('/') == 0 || contains(path, "/etc/init/");
      if (amongScripts && image::isScriptName(path) && dialect_.honoursBootScriptProperty())
        pending_.push_back(path);
    }
    RC_TRY(visitPending());
    return std::move(sources_);
  }

 private:
  const std::vector<std::string>& files() {
    if (!files_) files_ = image_.root.filesBelow("/");
    return *files_;
  }

  void expect(std::span<const Piece> pieces) {
    if (std::ranges::all_of(pieces, isText)) {
      const std::string path = *language::expand(pieces, {});
      if (!path.empty()) pending_.push_back(image::tidyPath(path));
      return;
    }
    const std::string_view start = isText(pieces.front()) ? pieces.front().text : "";
    const std::string folder = image::tidyPath(start.substr(0, start.rfind('/') + 1));
    sources_.searched.insert(folder);

    RE2::Options options(RE2::Latin1);
    options.set_log_errors(false);
    const RE2 likely(patternOf(pieces, false), options);
    const RE2 possible(patternOf(pieces, true), options);
    // Where a property ends the path, only what is named like a script is taken for its value.
    const bool namesSuffix = isText(pieces.back()) && !pieces.back().text.ends_with('/');
    const bool isAnchored = std::ranges::any_of(pieces, isText);
    const std::string_view clue = longestName(pieces);
    for (const std::string& path : files()) {
      if (!contains(path, clue) || (!namesSuffix && !image::isScriptName(path))) continue;
      const std::string parent = path.substr(0, path.rfind('/'));
      if (isAnchored && RE2::FullMatch(path, likely)) {
        pending_.push_back(path);
      } else if (folder != "/" && RE2::FullMatch(parent, likely) && parent != folder) {
        guess(parent);
      } else if (RE2::FullMatch(path, possible)) {
        guess(path);
      }
    }
  }

  void guess(const std::string& path) {
    if (reachable_) {
      guesses_.insert(path);
    } else {
      pending_.push_back(path);
    }
  }

  void expectWord(std::string_view word, bool expanded) {
    expect(expanded ? language::splitTemplate(word, dialect_)
                    : std::vector<Piece>{{Piece::Kind::Text, word}});
  }

  void expectImportsOf(const language::CheckedScript& script) {
    for (const language::Import& import : script.imports)
      expectWord(import.path().text, dialect_.expandsImports());
    for (const language::Action& action : script.actions) {
      for (const language::Instruction& command : action.commands) {
        if (command.op == language::Op::Import) expectWord(command.words()[1].text, false);
        if (command.op != language::Op::MountAll || !dialect_.mountAllImports()) continue;
        for (const syntax::Word& word : command.words().subspan(2)) {
          if (!word.text.starts_with("--")) expectWord(word.text, true);
        }
      }
    }
  }

  bool noteInput(const std::string& path) {
    if (sources_.contents.inputs.contains(path)) return false;
    sources_.contents.inputs.emplace(path, fingerprint(image_.root, path));
    return true;
  }

  Expected<void> visitPending() {
    while (!pending_.empty()) {
      const std::string path = std::move(pending_.back());
      pending_.pop_back();
      if (noteInput(path)) RC_TRY(visit(path));
    }
    return {};
  }

  Expected<void> visit(const std::string& path) {
    auto script = SourceScript::read(image_, path);
    if (script) {
      if (sources_.scripts.size() == limits::kMostScripts)
        return fail("the image has more scripts than the limit of ", limits::kMostScripts);
      if (!reachable_) sources_.unreachable.insert(path);
      expectImportsOf((*script)->checked);
      sources_.add(std::move(*script));
      return {};
    }
    const auto listed = scriptsIn(image_.root, path);
    if (listed && dialect_.importsDirectories()) {
      sources_.contents.directories.insert(path);
      pending_.insert(pending_.end(), listed->begin(), listed->end());
    }
    // What init could not read either is for the linker to report, at the import. What only we
    // cannot read would be missing from the program without a word.
    if (script.error().code == EACCES || script.error().code == EFBIG)
      return Failure(script.error());
    if (!listed && listed.error().code == EACCES) return Failure(listed.error());
    return {};
  }

  const image::Image& image_;
  const language::Dialect& dialect_;
  Sources sources_;
  std::vector<std::string> pending_;
  std::set<std::string> guesses_;  ///< Compiled last, so that they count as unreachable.
  std::optional<std::vector<std::string>> files_;
  bool reachable_ = true;
};

}  // namespace

Expected<Sources> gatherImage(const image::Image& image) { return ImageWalk(image).run(); }

}  // namespace rc::bytecode
