#pragma once

#include <tl/expected.hpp>

#include <cerrno>
#include <string>

#include "support/text.h"

namespace rc {

/// Why something failed, in words for a user. It gains context on the way up.
struct Error {
  std::string message;
  int code = 0;  ///< The errno behind it, or 0.
};

template <typename T, typename E = Error>
struct [[nodiscard]] Expected : tl::expected<T, E> {
  using tl::expected<T, E>::expected;
};

using Failure = tl::unexpected<Error>;

/// `return fail("no such service ", quote(name));`
template <typename... Pieces>
Failure fail(const Pieces&... pieces) {
  return Failure(Error{cat(pieces...)});
}

/// "what: description of code".
Failure failWithCode(int code, std::string_view what);

/// `return failErrno("cannot open ", quote(path));` appends errno's description.
template <typename... Pieces>
Failure failErrno(const Pieces&... pieces) {
  const int code = errno;
  return failWithCode(code, cat(pieces...));
}

/// Passes on `cause` as "context: cause".
template <typename... Pieces>
Failure failFrom(const Error& cause, const Pieces&... context) {
  return Failure(Error{cat(context..., ": ", cause.message), cause.code});
}

/// Stores the value of `result` in `target`, or passes on its error.
template <typename Target, typename T>
Expected<void> assign(Target& target, Expected<T> result) {
  if (!result) return Failure(std::move(result.error()));
  target = std::move(*result);
  return {};
}

}  // namespace rc

/// Returns the error of an `Expected` from the calling function, if it holds one.
#define RC_TRY(expression)                                    \
  do {                                                        \
    if (auto&& rcTried = (expression); !rcTried) {            \
      return tl::make_unexpected(std::move(rcTried.error())); \
    }                                                         \
  } while (false)
