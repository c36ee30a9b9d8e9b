// A GX Developer project: a folder with its settings in Gppw.gpj, and its ladder in a .wpg file further down.
#pragma once

#include "language/files/listing.hpp"

namespace hashigo::files {

bool is_gx_developer_program(std::string_view bytes);
/// By its name.
bool is_gx_developer_settings(const std::string& path);

/// The .wpg file, if `path` is a project's folder or its Gppw.gpj. Throws Problem if it cannot choose one,
/// and for a Gppw.gpj with none.
std::optional<std::string> gx_developer_program_in(const std::string& path);

/// Throws Problem or FileError for a project that it refuses.
Listing read_gx_developer_program(const SourcePtr& file);

}  // namespace hashigo::files
