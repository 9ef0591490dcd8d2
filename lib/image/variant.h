#pragma once

#include <optional>
#include <string>
#include <vector>

/// One set of files serves many devices. A variant says which of them get a file.
namespace rc::image {

/// Something that differs between devices: the product, ro.hardware, a branch of a makefile's if.
struct Choice {
  std::string question;
  std::string answer;
  /// It is a makefile's condition. Two of those may well exclude each other without saying so.
  bool opaque = false;

  bool operator==(const Choice&) const = default;
};

/// All of these choices. With none, it is every device.
using Variant = std::vector<Choice>;

/// Any of these variants. With none, it is no device that we know of.
using Variants = std::vector<Variant>;

/// The devices that are both, if there surely are such.
std::optional<Variant> combine(const Variant& a, const Variant& b);

/// Adds a variant unless it is there already or the list is long, and says whether it did.
bool addVariant(Variants& variants, Variant variant);

/// Whether some device is surely in both.
bool overlap(const Variants& a, const Variants& b);

}  // namespace rc::image
