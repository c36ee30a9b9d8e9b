// Scans beside the same logic as C, which `gcc -O2` builds.
#pragma once

#include "workload.hpp"

namespace hashigo::bench {

/// Each leaves its files in `folder`.
void scans_beside_c(const std::string& folder);
void text_beside_list();
void models_beside_leadshine();
void start_beside_c(const std::string& hashigo, const std::string& folder);

}  // namespace hashigo::bench
