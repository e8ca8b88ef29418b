#pragma once

namespace erythra {

/// Makes malloc keep what is freed, and use huge pages. Every step frees and allocates the same
/// large arrays, and faulting in small pages can take as long as the solve.
void prepare_heap();

/// Extends the huge pages to so many bytes. They take no memory until they are used.
void reserve_heap(double bytes);

}  // namespace erythra
