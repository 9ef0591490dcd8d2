#include "image/variant.h"

#include <algorithm>

namespace rc::image {
namespace {

constexpr size_t kMostVariants = 32;

bool holds(const Variant& variant, const Choice& choice) {
  return std::ranges::find(variant, choice) != variant.end();
}

bool hasOwnCondition(const Variant& variant, const Variant& other) {
  return std::ranges::any_of(
      variant, [&](const Choice& choice) { return choice.opaque && !holds(other, choice); });
}

}  // namespace

std::optional<Variant> combine(const Variant& a, const Variant& b) {
  if (hasOwnCondition(a, b) && hasOwnCondition(b, a)) return std::nullopt;
  Variant both = a;
  for (const Choice& choice : b) {
    const auto made = std::ranges::find(a, choice.question, &Choice::question);
    if (made == a.end()) {
      both.push_back(choice);
    } else if (made->answer != choice.answer) {
      return std::nullopt;
    }
  }
  return both;
}

bool addVariant(Variants& variants, Variant variant) {
  if (variants.size() >= kMostVariants || std::ranges::find(variants, variant) != variants.end()) {
    return false;
  }
  variants.push_back(std::move(variant));
  return true;
}

bool overlap(const Variants& a, const Variants& b) {
  return std::ranges::any_of(a, [&](const Variant& one) {
    return std::ranges::any_of(
        b, [&](const Variant& other) { return combine(one, other).has_value(); });
  });
}

}  // namespace rc::image
