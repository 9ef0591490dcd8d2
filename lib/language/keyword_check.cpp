#include "language/keyword_check.h"

#include "support/spelling.h"

namespace rc::language {
namespace {

std::string_view nameOf(Keyword::Kind kind) {
  return kind == Keyword::Kind::Command ? "a command" : "a service option";
}

std::string_view closestKeyword(std::string_view word, std::optional<Keyword::Kind> kind, int api) {
  std::vector<std::string_view> names = {"service", "import", "on"};
  for (const Keyword& keyword : allKeywords()) {
    if (keyword.kind == kind && keyword.existsAt(api)) names.push_back(keyword.name);
  }
  return closestSpelling(word, names).value_or("");
}

std::string argumentsText(size_t count) {
  return cat(count, count == 1 ? " argument" : " arguments");
}

std::string arityText(const Arity& arity) {
  if (arity.most == 0) return "no arguments";
  if (arity.least == arity.most) return argumentsText(arity.least);
  if (arity.most == Arity::kAny) return "at least " + argumentsText(arity.least);
  if (arity.least == 0) return "at most " + argumentsText(arity.most);
  return cat(arity.least, " to ", argumentsText(arity.most));
}

tl::unexpected<Fault> notInApi(const Keyword& keyword, int api) {
  auto absent = api < keyword.firstApi() ? fault(rule::kKeywordNotInApi, 0, quote(keyword.name),
                                                 " needs API ", keyword.firstApi())
                                         : fault(rule::kKeywordNotInApi, 0, quote(keyword.name),
                                                 " was removed after API ", keyword.lastApi);
  absent.value().message += cat(", so init at API ", api, " drops this line");
  if (keyword.op == Op::Capability && keywordOf(Op::Capabilities).existsAt(api)) {
    absent.value().suggestion = keywordOf(Op::Capabilities).name;
  }
  return absent;
}

}  // namespace

Expected<const Keyword*, Fault> resolveKeyword(std::span<const syntax::Word> words,
                                               Keyword::Kind wanted, int api) {
  const std::string_view name = words.front().text;
  const Keyword* keyword = findKeyword(name);
  if (!keyword) {
    auto unknown = fault(rule::kUnknownKeyword, 0, quote(name), " is not ", nameOf(wanted),
                         ", so init drops this line");
    unknown.value().suggestion = closestKeyword(name, wanted, api);
    return unknown;
  }
  if (keyword->kind != wanted) {
    return fault(rule::kWrongSection, 0, quote(name), " is ", nameOf(keyword->kind), " where ",
                 nameOf(wanted), " belongs, so init drops this line: move it under ",
                 wanted == Keyword::Kind::Command ? "a 'service' line" : "an 'on' line");
  }
  if (!keyword->existsAt(api)) return notInApi(*keyword, api);

  const Arity arity = keyword->arityAt(api);
  const size_t count = words.size() - 1;
  if (arity.admits(count)) return keyword;
  return fault(rule::kWrongArgumentCount, count < arity.least ? 0 : arity.most + 1, quote(name),
               " takes ", arityText(arity), " but has ", count, ", so init drops this line",
               arity.most == 0 ? "" : cat(" (", name, ' ', keyword->operands, ')'));
}

Fault strayLineFault(const syntax::Statement& statement, bool belowImport, int api) {
  const std::string_view name = statement.keyword().text;
  if (const Keyword* keyword = findKeyword(name)) {
    return {rule::kWrongSection, 0,
            cat(quote(name), " is ", nameOf(keyword->kind), ", but ",
                belowImport ? "the import above ended the section" : "no section has started",
                ", so init drops this line")};
  }
  return {rule::kUnknownKeyword, 0,
          cat(quote(name), " does not start a section, so init drops this line"),
          std::string(closestKeyword(name, std::nullopt, api))};
}

}  // namespace rc::language
