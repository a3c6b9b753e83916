#include "bindings.hpp"
#include "numeric/parallel.hpp"

namespace ccgarch {

void bind_cpu(pybind11::module_& module) {
  // For the calling thread. Gives the old limit.
  define(module, "limit_threads", [](Index limit) {
    require(limit > 0 && limit <= 4096, "1 to 4096 threads");
    return std::exchange(thread_limit, limit);
  });

  // The features tested here are the ones that CMakeLists.txt turns on.
  define(module, "supported_instruction_sets", [] {
    std::vector<std::string> names{"baseline"};
#if defined(__GNUC__) && defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      names.push_back("avx2");
      if (__builtin_cpu_supports("avx512f")) names.push_back("avx512");
    }
#endif
    return names;
  });
}

}  // namespace ccgarch
