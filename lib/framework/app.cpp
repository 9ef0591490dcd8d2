#include "framework/app.h"

#include "framework/host.h"
#include "framework/library.h"

namespace rc::framework {

Expected<Main> loadApp(Runtime& runtime, const std::string& entry, const std::string& name,
                       const Words& arguments) {
  const size_t colon = entry.rfind(':');
  const std::string path = entry.substr(0, colon);
  const std::string symbol = colon == std::string::npos ? "rc_app_main" : entry.substr(colon + 1);
  const auto library = Library::load(path);
  if (!library) return Failure(library.error());
  auto* const function = library->find<decltype(rc_app_main)>(symbol);
  if (!function) return fail(quote(path), " does not define ", quote(symbol));

  Words words{name};
  words.insert(words.end(), arguments.begin(), arguments.end());
  auto host = std::make_shared<Host>(runtime, name);
  return Main([function, host, words]() mutable {
    return function(host.get(), static_cast<int>(words.size()), argvOf(words).data());
  });
}

}  // namespace rc::framework
