#include "erythra/base/heap.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

namespace erythra {

void prepare_heap() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  reserve_heap(1e9);
}

void reserve_heap(double bytes) {
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t reserve = static_cast<std::size_t>(bytes / huge_page) * huge_page;
  if (void* block = std::aligned_alloc(huge_page, reserve)) {
    madvise(block, reserve, MADV_HUGEPAGE);
    std::free(block);
  }
}

}  // namespace erythra
