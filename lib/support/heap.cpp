#include "support/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace rc {

void preferHugePages() {
  // Address space only: a page costs nothing until it is touched.
  constexpr int kReserve = 32 << 20;
  constexpr uintptr_t kHugePage = 2 << 20;
  ::mallopt(M_MMAP_THRESHOLD, kReserve);
  ::mallopt(M_TRIM_THRESHOLD, -1);

  const auto start = reinterpret_cast<uintptr_t>(::sbrk(0));
  void* volatile first = std::malloc(kReserve - kHugePage);
  void* volatile second = std::malloc(kReserve - kHugePage);
  const auto end = reinterpret_cast<uintptr_t>(::sbrk(0));
  std::free(second);
  std::free(first);

  // Small inputs stay within the ordinary pages before the first boundary.
  const uintptr_t from = (start + kHugePage - 1) / kHugePage * kHugePage;
  if (end > from) ::madvise(reinterpret_cast<void*>(from), end - from, MADV_HUGEPAGE);
}

}  // namespace rc
