// Short ways to make programs, PLCs and files in a test.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "plant/project.hpp"

namespace hashigo::test {

/// Slashes stand for line ends: "LD X0 / OUT Y0 / END".
std::string lines_of(std::string_view list);
LoadResult load_text(std::string_view list, std::string_view model = "kewei-lp2");
Plc plc_of(std::string_view list, std::string_view model = "kewei-lp2");

void set(Plc& plc, std::string_view assignments);
std::int64_t get(const Plc& plc, std::string_view name);

bool contains(std::string_view text, std::string_view part);
/// The message of what `action` throws, or nothing.
std::string thrown_by(const std::function<void()>& action);

/// A folder that goes when the test ends.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

}  // namespace hashigo::test

#define CHECK_SAYS(text, part)                      \
  do {                                              \
    const std::string& said = (text);               \
    INFO(said);                                     \
    CHECK(::hashigo::test::contains(said, (part))); \
  } while (false)

#define CHECK_SILENT(text)            \
  do {                                \
    const std::string& said = (text); \
    INFO(said);                       \
    CHECK(said.empty());              \
  } while (false)
