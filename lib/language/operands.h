#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "language/ids.h"

namespace rc::language {

/// An argument in the form that a system call wants. The numbers are stored in .rcb files.
struct Operand {
  enum class Kind : uint32_t {
    Mode = 1,
    User,
    Group,
    ExtraGroup,  ///< Repeats.
    Number,      ///< Repeats for keycodes.
    Flags,       ///< The kernel's own for mount, else bits of `flag`.
    Type,        ///< A socket type, an I/O class, or an Encryption.
    Resource,
    SoftLimit,
    HardLimit,
    Capabilities,  ///< One bit for each, by the kernel's numbers.
    Milliseconds,
    Subject,  ///< The index of the first word that is not a flag: a program, service or path.
    Label,    ///< The index of the word that is an SELinux context.
    Data,     ///< The index of a word that is passed on: mount options, a reboot target.
  };
  static constexpr Kind kLastKind = Kind::Data;

  Kind kind;
  // Two halves, so that a program's operands need only the alignment of its other tables.
  uint32_t low;
  uint32_t high;

  static Operand of(Kind kind, int64_t value) {
    return {kind, static_cast<uint32_t>(value), static_cast<uint32_t>(uint64_t(value) >> 32)};
  }
  int64_t value() const { return static_cast<int64_t>(uint64_t{high} << 32 | low); }
};

namespace flag {
constexpr int64_t kOnly = 1;  ///< --only-enabled, --only-if-running
constexpr int64_t kForce = 1 << 1;
constexpr int64_t kFully = 1 << 2;
constexpr int64_t kEarly = 1 << 3;
constexpr int64_t kLate = 1 << 4;
constexpr int64_t kBootstrap = 1 << 5;
constexpr int64_t kRecursive = 1 << 6;
constexpr int64_t kSkipCredentialEncrypted = 1 << 7;
constexpr int64_t kCrossFileSystems = 1 << 8;
constexpr int64_t kDataData = 1 << 9;
constexpr int64_t kPerBootKey = 1 << 10;
constexpr int64_t kPassCredentials = 1 << 11;
constexpr int64_t kListen = 1 << 12;
constexpr int64_t kRead = 1 << 13;
constexpr int64_t kWrite = 1 << 14;
constexpr int64_t kPidNamespace = 1 << 15;
constexpr int64_t kMountNamespace = 1 << 16;
constexpr int64_t kOff = 1 << 17;  ///< critical window=off, bootchart stop
}  // namespace flag

enum class Encryption : uint8_t { None, Attempt, Require, DeleteIfNecessary };

using Words = std::span<const std::string_view>;

/// A statement's words, keyword first, with its operands. Nothing here can go out of bounds, so
/// a program that was crafted to lack an operand or a word fails like any wrong command.
class Arguments {
 public:
  Arguments(Words words, std::span<const Operand> operands) : words_(words), operands_(operands) {}

  Words words() const { return words_; }
  Words from(size_t index) const { return words_.subspan(std::min(index, words_.size())); }
  std::string_view operator[](size_t index) const {
    return index < words_.size() ? words_[index] : "";
  }
  std::string text(size_t index) const { return std::string((*this)[index]); }

  std::span<const Operand> operands() const { return operands_; }

  std::optional<int64_t> find(Operand::Kind kind) const {
    for (const Operand& operand : operands_) {
      if (operand.kind == kind) return operand.value();
    }
    return std::nullopt;
  }

  template <typename T>
  T get(Operand::Kind kind, T fallback = {}) const {
    const auto value = find(kind);
    return value ? static_cast<T>(*value) : fallback;
  }

  bool has(int64_t bit) const { return (get<int64_t>(Operand::Kind::Flags) & bit) != 0; }

  /// The word whose index an operand holds, or nothing.
  std::string_view word(Operand::Kind kind) const { return (*this)[get(kind, SIZE_MAX)]; }

 private:
  Words words_;
  std::span<const Operand> operands_;
};

}  // namespace rc::language
