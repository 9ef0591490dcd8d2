#include "vm/data_encryption.h"

#include <array>
#include <cstdio>

namespace rc::vm {
namespace {

struct CryptoLevel {
  int api;

  bool announcesInMount() const { return api == 14 || api == 15; }
  bool hasDefaultPassword() const { return api >= 21; }
  bool namesDiskType() const { return api >= 23; }
  bool hasEvents() const { return api >= 24; }
  bool saysUnsupported() const { return api >= 24; }
  bool offersDiskEncryption() const { return api <= 32; }
};

DataNews plainData(const char* state) { return {{{"ro.crypto.state", state}}, "nonencrypted"}; }

DataNews lockedDisk(CryptoLevel level) {
  DataNews news{{{"ro.crypto.state", "encrypted"}}};
  if (level.namesDiskType()) news.settings.push_back({"ro.crypto.type", "block"});
  if (level.hasEvents()) {
    news.event = "defaultcrypto";
  } else {
    news.settings.push_back(
        {"vold.decrypt", level.hasDefaultPassword() ? "trigger_default_encryption" : "1"});
  }
  return news;
}

}  // namespace

DataNews newsAfterMountAll(DataEncryption encryption, const language::Dialect& dialect) {
  const CryptoLevel level{dialect.api};
  switch (encryption) {
    case DataEncryption::FileBased:
      return {{{"ro.crypto.type", "file"}, {"ro.crypto.state", "encrypted"}}, "nonencrypted"};
    case DataEncryption::DiskLocked: return lockedDisk(level);
    case DataEncryption::DiskPending:
      return level.hasEvents() ? DataNews{{}, "encrypt"}
                               : DataNews{{{"vold.decrypt", "trigger_encryption"}}};
    case DataEncryption::Unencrypted:
      return plainData(level.offersDiskEncryption() ? "unencrypted" : "unsupported");
    case DataEncryption::NotOffered: break;
  }
  return plainData(level.saysUnsupported() ? "unsupported" : "unencrypted");
}

DataNews newsAfterMount(const language::Arguments& arguments, const language::Dialect& dialect) {
  using Kind = language::Operand::Kind;
  if (!CryptoLevel{dialect.api}.announcesInMount() || arguments[3] != "/data") return {};
  DataNews news = plainData("unencrypted");
  if (arguments[2].starts_with("mtd@") || arguments[2].starts_with("loop@")) return news;

  // There is no fstab, so vold learns from these how to mount it again.
  std::array<char, 16> flags{};
  std::snprintf(flags.data(), flags.size(), "0x%08x", arguments.get<unsigned>(Kind::Flags));
  news.settings.insert(news.settings.begin(), {{"ro.crypto.fs_type", arguments.text(1)},
                                               {"ro.crypto.fs_real_blkdev", arguments.text(2)},
                                               {"ro.crypto.fs_mnt_point", "/data"},
                                               {"ro.crypto.fs_flags", flags.data()}});
  if (const std::string_view options = arguments.word(Kind::Data); !options.empty())
    news.settings.push_back({"ro.crypto.fs_options", std::string(options)});
  return news;
}

}  // namespace rc::vm
