#include "support/expected.h"

#include <system_error>

namespace rc {

Failure failWithCode(int code, std::string_view what) {
  return Failure(Error{cat(what, ": ", std::generic_category().message(code)), code});
}

}  // namespace rc
