#pragma once

#include <string_view>

/// The faults that reading and loading scripts can find. Users' configuration depends on the names.
namespace rc::language::rule {

constexpr std::string_view kByteOrderMark = "byte-order-mark";
constexpr std::string_view kConflictingOption = "conflicting-option";
constexpr std::string_view kDuplicateService = "duplicate-service";
constexpr std::string_view kFileEncoding = "file-encoding";
constexpr std::string_view kImportCycle = "import-cycle";
constexpr std::string_view kImportLimit = "import-limit";
constexpr std::string_view kInvalidArgument = "invalid-argument";
constexpr std::string_view kInvalidProperty = "invalid-property";
constexpr std::string_view kInvalidServiceName = "invalid-service-name";
constexpr std::string_view kKeywordNotInApi = "keyword-not-in-api";
constexpr std::string_view kLineEndings = "line-endings";
constexpr std::string_view kLostText = "lost-text";
constexpr std::string_view kMalformedExpansion = "malformed-expansion";
constexpr std::string_view kMalformedTrigger = "malformed-trigger";
constexpr std::string_view kMisreadText = "misread-text";
constexpr std::string_view kMissingImport = "missing-import";
constexpr std::string_view kMissingUser = "missing-user";
constexpr std::string_view kUnbracedProperty = "unbraced-property";
constexpr std::string_view kUnknownKeyword = "unknown-keyword";
constexpr std::string_view kUnknownUserOrGroup = "unknown-user-or-group";
constexpr std::string_view kUnreadableScript = "unreadable-script";
constexpr std::string_view kUnsetPropertyExpansion = "unset-property-expansion";
constexpr std::string_view kUnterminatedQuote = "unterminated-quote";
constexpr std::string_view kWrongArgumentCount = "wrong-argument-count";
constexpr std::string_view kWrongSection = "wrong-section";

}  // namespace rc::language::rule
