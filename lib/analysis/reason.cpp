#include "analysis/reason.h"

#include <llvm/Support/FormatVariadic.h>

#include "support/json.h"

namespace rc::analysis {
namespace {

/// In the order of the enumeration.
constexpr const char* kClaims[] = {"happened",   "not-started", "undefined", "shadowed",
                                   "dropped",    "disabled",    "not-run",   "not-loaded",
                                   "not-raised", "was-false",   "not-set",   "no-author",
                                   "stuck",      "cut-short",   "remark"};

llvm::json::Value valueOf(const Reason& reason) {
  llvm::json::Object object{{"claim", kClaims[static_cast<size_t>(reason.claim)]},
                            {"text", jsonText(reason.text)}};
  if (!reason.at.empty()) object["at"] = jsonText(reason.at);
  if (!reason.name.empty()) object["name"] = jsonText(reason.name);
  if (!reason.value.empty()) object["value"] = jsonText(reason.value);
  if (reason.event) object["event"] = static_cast<int64_t>(reason.event->id);
  llvm::json::Array because;
  for (const Reason& each : reason.because) because.push_back(valueOf(each));
  if (!because.empty()) object["because"] = std::move(because);
  return object;
}

}  // namespace

std::string reasonText(const Reason& reason, size_t indent) {
  std::string text = cat(std::string(indent, ' '), reason.text,
                         reason.at.empty() ? "" : cat("  (", printable(reason.at), ')'), '\n');
  for (const Reason& each : reason.because) text += reasonText(each, indent + 2);
  return text;
}

std::string answerText(std::span<const Reason> reasons) {
  std::string text;
  for (const Reason& reason : reasons) text += reasonText(reason);
  return text;
}

std::string answerJson(std::string_view question, std::span<const Reason> reasons) {
  llvm::json::Array list;
  for (const Reason& reason : reasons) list.push_back(valueOf(reason));
  return llvm::formatv("{0}\n",
                       llvm::json::Value(llvm::json::Object{{"question", jsonText(question)},
                                                            {"reasons", std::move(list)}}));
}

}  // namespace rc::analysis
