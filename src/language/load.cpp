#include "language/load.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "devices/model_file.hpp"
#include "language/advice.hpp"
#include "language/draft.hpp"
#include "language/files/cpus.hpp"
#include "language/files/listing.hpp"
#include "language/files/parts.hpp"
#include "language/files/words.hpp"
#include "language/iec/compiler.hpp"
#include "language/list_checker.hpp"
#include "language/list_comments.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

struct ListFile {
  SourcePtr source;
  std::vector<ListLine> lines;
};

/// A program's files, each in its plain form.
struct Listings {
  std::vector<SourcePtr> programs;
  std::vector<SourcePtr> comments;
  /// What the first file that names a CPU asks for, and where.
  std::optional<files::CpuMatch> cpu;
  Location cpu_location;
  std::string_view usual_model = default_model;
};

Listings read_listings(const std::vector<SourcePtr>& sources, Diagnostics& diagnostics) {
  Listings all;
  files::ProgramSize size;
  std::vector<SourcePtr> parts;
  for (const SourcePtr& source : sources)
    std::ranges::move(files::parts_of(source), std::back_inserter(parts));
  for (const SourcePtr& source : parts) {
    const files::Listing listing = files::listing_of(source, size, diagnostics);
    if (listing.program) all.programs.push_back(listing.program);
    if (listing.structured_text) all.programs.push_back(listing.structured_text);
    if (!listing.model.empty()) all.usual_model = listing.model;
    if (listing.comments) all.comments.push_back(listing.comments);
    if (!listing.cpu) continue;
    try {
      const files::CpuMatch match = files::model_for_cpu(*listing.cpu);
      if (all.cpu) continue;
      all.cpu = match;
      all.cpu_location = listing.cpu->location;
    } catch (const FileError& error) {
      diagnostics.error(error);
    }
  }
  if (all.programs.empty() && !diagnostics.has_errors())
    diagnostics.error({sources.back()}, "this file has only device comments: give the program's file too");
  return all;
}

/// Null if no comment names one; and with an error, if one names a model that cannot be had.
ModelPtr model_from_comments(const std::vector<SourcePtr>& sources, LoadResult& result) {
  ModelPtr model;
  for (const SourcePtr& source : sources) {
    for (LineNumber number = 1; number <= source->line_count(); ++number) {
      if (source->line(number).find(':') == std::string_view::npos) continue;
      const std::string_view name = model_named_in(read_list_line(source->line(number)).comment);
      if (name.empty() || lower(name) == lower(result.named_model)) continue;
      try {
        if (model) throw Problem("the program has already named the model {}: keep one", result.named_model);
        model = load_model(name, source->name());
        result.named_model = name;
      } catch (const Problem& problem) {
        result.diagnostics.error(Location::of(source, number, name), problem.what());
        return nullptr;
      }
    }
  }
  return model;
}

/// False, with an error, if it cannot be had.
bool choose_model(const Listings& listings, Program& program, LoadResult& result) {
  program.model = model_from_comments(listings.programs, result);
  if (program.model || result.diagnostics.has_errors()) return program.model != nullptr;
  if (listings.cpu) {
    const auto& [model, cpu, is_exact] = *listings.cpu;
    result.named_model = model;
    program.cpu = cpu;
    if (!is_exact) {
      result.diagnostics.warning(
          listings.cpu_location,
          fmt::format("the {} has no model of its own, so this runs on the nearest, {}: its latched ranges, "
                      "timers and special devices differ in places",
                      cpu, model));
    }
  }
  program.model = load_model(listings.cpu ? listings.cpu->model : listings.usual_model);
  return true;
}

/// The sources of the program come to know its device comments, so that any diagnostic can show them.
void gather_device_comments(Listings& listings, Program& program) {
  for (const auto* sources : {&listings.programs, &listings.comments}) {
    for (const SourcePtr& source : *sources) read_device_comments(*source, *program.model, program.comments);
  }
  if (program.comments.entries().empty()) return;
  const auto shared = std::make_shared<const DeviceComments>(program.comments);
  for (SourcePtr& source : listings.programs) {
    auto copy = std::make_shared<Source>(*source);
    copy->set_device_comments(shared);
    source = std::move(copy);
  }
}

/// What only an IEC model has, if the file starts any of it.
void refuse_iec(const ListFile& file, const Model& model, Diagnostics& diagnostics) {
  Location place{file.source};
  bool is_iec = file.source->is_structured_text();
  for (const ListLine& line : file.lines) {
    const std::string word = line.plain_mnemonic();
    if (is_iec || (word != "VAR" && word != "VAR_GLOBAL" && word != "PROGRAM" && word != "FUNCTION_BLOCK" &&
                   word != "EXECUTE"))
      continue;
    place = Location::of(file.source, line.number, line.mnemonic);
    is_iec = true;
  }
  if (is_iec)
    diagnostics.error(
        place,
        fmt::format("{} has no variables or Structured Text: choose a model that has, such as leadshine-sc2",
                    model.name));
}

/// One error, where an error for each line would hide that this is another kind of file.
void refuse_other_text(const ListFile& file, Diagnostics& diagnostics) {
  constexpr std::size_t fewest_strange_words = 8;
  // The program within a scenario has the name of its file too.
  if (lower(file.source->name()).ends_with(".scenario") &&
      std::ranges::count(file.lines, "TEST", &ListLine::plain_mnemonic) > 0)
    return diagnostics.error({file.source}, "this is a scenario, not a program: run it with 'hashigo test'");
  std::set<std::string> strange;
  std::size_t known = 0;
  std::size_t all = 0;
  for (const ListLine& line : file.lines) {
    if (line.mnemonic.empty()) continue;
    ++all;
    if (files::find_mnemonic(line.plain_mnemonic()) != nullptr) {
      ++known;
    } else if (strange.size() < fewest_strange_words) {
      strange.insert(line.plain_mnemonic());
    }
  }
  if (strange.size() == fewest_strange_words && 5 * known < all)
    diagnostics.error(
        {file.source},
        fmt::format("this does not look like a program: {} of its {} lines start with no instruction",
                    all - known, all));
}

void check_list(const std::vector<ListFile>& files, Program& program, Diagnostics& diagnostics) {
  for (const ListFile& file : files) refuse_iec(file, *program.model, diagnostics);
  for (const ListFile& file : files) {
    if (!diagnostics.has_errors()) refuse_other_text(file, diagnostics);
  }
  if (diagnostics.has_errors()) return;
  ListChecker checker(program, diagnostics);
  std::size_t count = 1;
  for (const ListFile& file : files)
    count += static_cast<std::size_t>(
        std::ranges::count_if(file.lines, [](const ListLine& line) { return !line.mnemonic.empty(); }));
  program.statements.reserve(count);
  for (const auto& [source, lines] : files) {
    for (const ListLine& line : lines) {
      if (!diagnostics.is_full()) checker.check(source, line);
    }
  }
  if (program.statements.empty() && !diagnostics.has_errors())
    return diagnostics.error({files.back().source}, no_instruction);
  if (!diagnostics.is_full())
    checker.finish(program.statements.empty() ? Location{files.back().source}
                                              : Location{program.statements.back().location},
                   true);
}

std::vector<ListFile> read_lists(const std::vector<SourcePtr>& sources) {
  std::vector<ListFile> files;
  for (const SourcePtr& source : sources) files.push_back({source, read_list(*source)});
  return files;
}

/// The program must have its model.
void check_program(Listings listings, const ProgramSettings& settings, Program& program,
                   Diagnostics& diagnostics) {
  program.memory = program.model->memory;
  program.latched = program.model->latched;
  gather_device_comments(listings, program);
  if (program.model->has_iec) {
    iec::compile(listings.programs, settings, program, diagnostics);
  } else {
    check_list(read_lists(listings.programs), program, diagnostics);
  }
  if (!diagnostics.has_errors()) read_remarks(listings.programs, program);
  program.sources = std::move(listings.programs);
  program.sources.insert(program.sources.end(), listings.comments.begin(), listings.comments.end());
}

}  // namespace

std::optional<Draft> read_draft(const std::vector<SourcePtr>& sources, ModelPtr model,
                                const ProgramSettings& settings) {
  Diagnostics of_files;
  Listings listings = read_listings(sources, of_files);
  LoadResult result;
  Program program;
  program.model = std::move(model);
  if (listings.programs.empty() || (!program.model && !choose_model(listings, program, result)))
    return std::nullopt;
  check_program(std::move(listings), settings, program, result.diagnostics);
  result.diagnostics.add_all(of_files);
  return make_draft(std::move(program), std::move(result.diagnostics));
}

ModelPtr model_named_by(const std::vector<SourcePtr>& sources) {
  LoadResult ignored;
  Program program;
  choose_model(read_listings(sources, ignored.diagnostics), program, ignored);
  return program.model;
}

LoadResult load_program(const std::vector<SourcePtr>& sources, ModelPtr model,
                        const ProgramSettings& settings) {
  LoadResult result;
  Listings listings = read_listings(sources, result.diagnostics);
  auto program = std::make_shared<Program>();
  program->model = std::move(model);
  if (result.diagnostics.has_errors() || (!program->model && !choose_model(listings, *program, result)))
    return result;

  check_program(std::move(listings), settings, *program, result.diagnostics);
  if (result.diagnostics.has_errors()) return result;
  advise(*program, result.diagnostics);
  // A copy has no spare room, which a plant of many programs cannot afford.
  program->memory = Memory(program->memory);
  result.program = std::move(program);
  return result;
}

}  // namespace hashigo
