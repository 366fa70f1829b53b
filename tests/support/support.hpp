// What most tests need: scratch files, commands by name, and statistical checks.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "commands/command.hpp"

namespace netspread::test {

/// A fresh path in a folder that is removed when the test program ends.
std::filesystem::path scratch_path(const std::string& name);
/// Writes a scratch file and returns its path.
std::string file_with(const std::string& content, const std::string& name = "input.txt");
std::string content_of(const std::filesystem::path& path);

/// A file in the folder that NETSPREAD_DATA names, or "" without it.
std::string data_file(const std::string& name);
#define SKIP_WITHOUT_DATA() \
  if (netspread::test::data_file("").empty()) GTEST_SKIP() << "NETSPREAD_DATA is not set"

/// `options` with `changes` in place of those of the same names.
Options with(Options options, const Options& changes);

/// Runs a command as the command line would, with seed 1 unless the options have one.
Output run(std::string_view command, const Options& options);

/// The message with which `work` refuses its input. Fails the test if it doesn't.
std::string refusal(const std::function<void()>& work);

/// A chi-square test of counts against chances, which fails below a p-value of 1e-5.
::testing::AssertionResult fits(std::span<const double> counts, std::span<const double> chances);

/// Whether a share seen in `trials` is within 4.5 standard errors of a chance.
::testing::AssertionResult near_chance(double share, double chance, double trials);

}  // namespace netspread::test
