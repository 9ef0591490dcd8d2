// LLVM Support may ask terminfo whether a terminal has colours, which no tool leaves to it. The
// linker sends the calls here, and so keeps that library out.

extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
int __wrap_setupterm(const char* /*terminal*/, int /*fd*/, int* /*error*/) { return -1; }
int __wrap_tigetnum(const char* /*capability*/) { return -1; }
void* __wrap_set_curterm(void* /*terminal*/) { return nullptr; }
int __wrap_del_curterm(void* /*terminal*/) { return 0; }
// NOLINTEND(readability-identifier-naming)
}
