#include "selinux/policy.h"

#include <fcntl.h>
#include <selinux/selinux.h>
#include <sys/mount.h>

#include <algorithm>

#include "selinux/security.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::selinux {
namespace {

std::string firstLine(const std::string& path) {
  return std::string(trim(split(readFile(path).value_or(""), '\n').front()));
}

/// The vendor's compiled policy is good only with the very system policy that it was made from.
bool isCurrent(const std::string& precompiled, const std::string& root) {
  static constexpr std::pair<const char*, const char*> kParts[] = {
      {"system", "plat"}, {"system_ext", "system_ext"}, {"product", "product"}};
  return std::ranges::all_of(kParts, [&](const auto& part) {
    const auto agree = [&](const std::string& hash) {
      return firstLine(cat(root, '/', part.first, "/etc/selinux/", hash)) ==
             firstLine(cat(precompiled, '.', hash));
    };
    // The second is the name that it had up to API 28.
    return agree(cat(part.second, "_sepolicy_and_mapping.sha256")) &&
           agree(cat(part.second, "_and_mapping_sepolicy.cil.sha256"));
  });
}

Expected<std::vector<std::string>> partsOfSplitPolicy(const std::string& root) {
  const auto in = [&](std::string_view partition, const auto&... name) {
    return cat(root, '/', partition, "/etc/selinux/", name...);
  };
  const std::string versionFile = in("vendor", "plat_sepolicy_vers.txt");
  const std::string version = firstLine(versionFile);
  if (version.empty()) return fail(quote(versionFile), " does not give the policy's version");
  const std::string genfs = firstLine(in("vendor", "genfs_labels_version.txt"));

  std::vector<std::string> parts = {in("system", "plat_sepolicy.cil"),
                                    in("system", "mapping/", version, ".cil")};
  for (const std::string& optional :
       {in("system", "mapping/", version, ".compat.cil"),
        in("system_ext", "system_ext_sepolicy.cil"), in("system_ext", "mapping/", version, ".cil"),
        in("system_ext", "mapping/", version, ".compat.cil"), in("product", "product_sepolicy.cil"),
        in("product", "mapping/", version, ".cil"), in("vendor", "plat_pub_versioned.cil"),
        in("vendor", "vendor_sepolicy.cil"), in("vendor", "nonplat_sepolicy.cil"),
        in("odm", "odm_sepolicy.cil"),
        in("system", "plat_sepolicy_genfs_", genfs.empty() ? "202404" : genfs, ".cil")}) {
    if (exists(optional)) parts.push_back(optional);
  }
  return parts;
}

Expected<std::string> compile(const std::vector<std::string>& parts) {
  const std::string output = "/dev/sepolicy.compiled";
  std::vector<std::string> command = {
      "/system/bin/secilc", "-m", "-M", "true", "-G", "-N", "-c", "30", "-o", output, "-f",
      "/dev/null"};
  command.insert(command.end(), parts.begin(), parts.end());
  const auto compiled = runToEnd(command);
  auto policy =
      compiled ? readFile(output) : failFrom(compiled.error(), "cannot compile the policy");
  ::unlink(output.c_str());
  return policy;
}

}  // namespace

Expected<std::optional<PolicySource>> findPolicy(const std::string& root) {
  const bool isSplit = exists(root + "/system/etc/selinux/plat_sepolicy.cil");
  if (!isSplit && exists(root + "/sepolicy")) return PolicySource{root + "/sepolicy"};
  for (const char* partition : {"/odm", "/vendor"}) {
    const std::string precompiled = cat(root, partition, "/etc/selinux/precompiled_sepolicy");
    if (!exists(precompiled)) continue;
    if (!isSplit || isCurrent(precompiled, root)) return PolicySource{precompiled};
    break;
  }
  if (!isSplit) return std::nullopt;
  PolicySource source;
  RC_TRY(assign(source.parts, partsOfSplitPolicy(root)));
  return source;
}

bool mountFileSystem() {
  if (!exists(cat(kMountPoint, "/enforce")) &&
      ::mount("selinuxfs", kMountPoint, "selinuxfs", 0, nullptr) != 0) {
    return false;
  }
  ::set_selinuxmnt(kMountPoint);
  return true;
}

Expected<void> loadPolicy(const PolicySource& source) {
  auto policy = source.parts.empty() ? readFile(source.binary) : compile(source.parts);
  RC_TRY(policy);
  // This is all that security_load_policy does, and calling that would link in libsepol.
  const auto kernel = openFile(cat(kMountPoint, "/load"), O_RDWR);
  if (kernel && ::write(kernel->get(), policy->data(), policy->size()) > 0) return {};
  return failErrno("the kernel refuses ",
                   source.parts.empty() ? quote(source.binary) : "the compiled policy");
}

}  // namespace rc::selinux
