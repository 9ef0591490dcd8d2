#pragma once

#include "linux/habitat.h"
#include "selinux/labels.h"
#include "storage/mounting.h"
#include "vm/platform.h"

/// The commands that mount and encrypt /data. They wait for disks and for vold, so init's loop
/// leaves them to another process.
namespace rc::os {

vm::ErrandReport mountAllCommand(const language::Arguments& arguments, Habitat habitat,
                                 const storage::Context& context);

/// `installkey`, `init_user0` and `setusercryptopolicies`.
vm::ErrandReport keyCommand(language::Op op, const language::Arguments& arguments,
                            const selinux::Labels& labels, const storage::Context& context);

/// All that a process without init's properties needs to know to encrypt a directory.
struct FileEncryption {
  int api;
  int firstApi;
};

/// Nothing unless this command is a `mkdir` whose directory is to get a policy.
std::optional<FileEncryption> encryptionFor(const vm::Errand& errand, Habitat habitat, int api,
                                            const property::Store& properties);

vm::ErrandReport makeEncryptedDirectory(const language::Arguments& arguments,
                                        FileEncryption encryption, Habitat habitat,
                                        const selinux::Labels& labels);

}  // namespace rc::os
