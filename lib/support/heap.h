#pragma once

namespace rc {

/// Has the heap grow in huge pages where the kernel offers them, and never shrink. For a tool that
/// reads, works and exits: on a large input, page faults would otherwise be a third of its time.
void preferHugePages();

}  // namespace rc
