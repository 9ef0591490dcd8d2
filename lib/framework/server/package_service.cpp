#include "framework/log.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

std::string describe(const Package& package) {
  return cat(package.name, " uid=", *package.uid, package.persistent ? " persistent" : "",
             package.home ? " home" : "", package.core ? " core" : "");
}

class PackageService : public SystemService {
 public:
  explicit PackageService(ServiceContext& context) : context_(context) {}

  Expected<void> start() override {
    PackageScan scan = scanPackages(context_.runtime.layout().appFolders());
    for (const std::string& problem : scan.problems) log("package", "left out: ", problem);
    if (context_.runtime.coreOnly()) {
      log("package", "/data is not decrypted, so only core apps are installed");
      std::erase_if(scan.packages, [](const Package& package) { return !package.core; });
    }
    context_.packages = std::move(scan.packages);
    return {};
  }

  Expected<Words> call(const Credentials& /*caller*/, const Words& request) override {
    if (request != Words{"list"}) return fail("the only call is: list");
    Words lines;
    for (const Package& package : context_.packages) lines.push_back(describe(package));
    return lines;
  }

 private:
  ServiceContext& context_;
};

}  // namespace

std::unique_ptr<SystemService> makePackageService(ServiceContext& context) {
  return std::make_unique<PackageService>(context);
}

}  // namespace rc::framework
