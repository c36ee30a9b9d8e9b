// What runs when, on a model with tasks: from a project, from a CONFIGURATION, or with neither.
#pragma once

#include "language/iec/compiler.hpp"

namespace hashigo::iec {

/// Before anything is declared. A program with one instance takes that instance's name; one with several
/// becomes a block, and they become globals.
void make_instances(Syntax& syntax, const Model& model, Diagnostics& diagnostics);

/// For when there is no task: the programs that no other unit calls, in order.
std::vector<const Unit*> uncalled_programs(const Syntax& syntax);

/// The tasks of the CONFIGURATION. Its instances that have none get one with no name.
std::vector<TaskSetting> configured_tasks(Compiler& compiler, const Syntax& syntax);

/// Checks them against the model, and writes each as a routine. Their labels are in the order of
/// Program::tasks.
std::vector<Emitter::Label> write_tasks(Compiler& compiler, const Syntax& syntax,
                                        std::vector<TaskSetting> tasks);

}  // namespace hashigo::iec
