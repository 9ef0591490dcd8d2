#include "support/diagnostic_text.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Locale.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "support/text.h"

namespace rc {
namespace {

constexpr std::string_view kBold = "\x1b[1m";
constexpr std::string_view kGreen = "\x1b[1;32m";

/// How much of a long line is shown on each side of the fault.
constexpr uint32_t kContextBytes = 160;

std::string_view colourOf(Severity severity) {
  switch (severity) {
    case Severity::Note: return "\x1b[1;36m";
    case Severity::Warning: return "\x1b[1;35m";
    case Severity::Error: break;
  }
  return "\x1b[1;31m";
}

std::string displayed(std::string_view source) {
  std::vector<std::string> pieces;
  for (const std::string_view piece : split(source, '\t')) pieces.push_back(printable(piece));
  return join(pieces, "    ");
}

size_t widthOf(const std::string& text) {
  return isAscii(text) ? text.size() : std::max(llvm::sys::locale::columnWidth(text), 0);
}

class Renderer {
 public:
  explicit Renderer(Colour colour) : colour_(colour) {}

  void heading(const SourceFile& file, SourceRange range, Severity severity,
               std::string_view message) {
    const Position at = file.position(range.begin);
    paint(kBold, cat(printable(file.path()), ':', at.line, ':', at.column, ": "));
    paint(colourOf(severity), cat(nameOf(severity), ": "));
    paint(kBold, message);
    out_ += '\n';
  }

  void excerpt(const SourceFile& file, SourceRange range, const Replacement* suggestion) {
    const uint32_t number = file.position(range.begin).line;
    const SourceRange line = file.line(number);
    const uint32_t begin = std::min(range.begin, line.end);
    const uint32_t end = std::clamp(range.end, begin, std::min(line.end, begin + kContextBytes));
    const uint32_t from = begin - std::min(begin - line.begin, kContextBytes);
    const uint32_t to = std::min(line.end, end + kContextBytes);

    const std::string before =
        (from > line.begin ? "..." : "") + displayed(file.text({from, begin}));
    const std::string fault = displayed(file.text({begin, end}));
    const std::string after = displayed(file.text({end, to})) + (to < line.end ? "..." : "");

    const std::string label = std::to_string(number);
    const size_t gutter = std::max<size_t>(label.size(), 5);
    const std::string indent =
        cat(std::string(gutter, ' '), " | ", std::string(widthOf(before), ' '));
    out_ += cat(std::string(gutter - label.size(), ' '), label, " | ", before, fault, after, '\n');
    underneath(indent, "^" + std::string(std::max<size_t>(widthOf(fault), 1) - 1, '~'));
    if (suggestion && suggestion->range == range && !trim(suggestion->text).empty()) {
      underneath(indent, printable(suggestion->text));
    }
  }

  std::string take() { return std::move(out_); }

 private:
  void paint(std::string_view code, std::string_view text) {
    out_ += colour_ == Colour::On ? cat(code, text, "\x1b[0m") : text;
  }

  void underneath(std::string_view indent, std::string_view text) {
    out_ += indent;
    paint(kGreen, text);
    out_ += '\n';
  }

  Colour colour_;
  std::string out_;
};

}  // namespace

Colour colourFor(int fd) {
  const char* refused = std::getenv("NO_COLOR");
  if (refused && *refused) return Colour::Off;
  const char* terminal = std::getenv("TERM");
  const bool isCapable = terminal && std::string_view(terminal) != "dumb" && ::isatty(fd) == 1;
  return isCapable ? Colour::On : Colour::Off;
}

std::string renderText(const Diagnostic& diagnostic, Colour colour) {
  Renderer renderer(colour);
  renderer.heading(*diagnostic.file, diagnostic.range, diagnostic.severity,
                   cat(diagnostic.message, " [", diagnostic.rule, ']'));
  renderer.excerpt(*diagnostic.file, diagnostic.range,
                   diagnostic.suggestion ? &*diagnostic.suggestion : nullptr);
  for (const Note& note : diagnostic.notes) {
    renderer.heading(*note.file, note.range, Severity::Note, note.message);
    renderer.excerpt(*note.file, note.range, nullptr);
  }
  return renderer.take();
}

std::string renderText(const Diagnostics& diagnostics, Colour colour) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += renderText(diagnostic, colour);
  return text;
}

}  // namespace rc
