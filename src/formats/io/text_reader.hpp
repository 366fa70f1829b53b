#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "formats/io/byte_stream.hpp"
#include "formats/io/decoder.hpp"
#include "formats/read_settings.hpp"

namespace netspread {

/// The lines of a user's file, unpacked and decoded as they are read. Read it to its end, so that
/// damage is noticed and the file is recorded among the context's inputs.
class TextReader {
 public:
  TextReader(const std::string& path, std::string_view option, Context& reading,
             ReadSettings wishes = {});
  TextReader(OpenedFile file, Context& reading, ReadSettings wishes = {});

  /// Null for text. Otherwise there are no lines, and RowReader takes these.
  RowSource* rows() const { return file_.rows.get(); }

  /// Whole lines from the start, for telling the format. Ask before reading.
  std::string_view preview();
  bool preview_is_whole() const { return ended_; }

  /// Without its line end, and valid until the next call.
  bool next_line(std::string_view& line);
  /// What has been decoded beyond the last line, ended by a zero byte. A reader that scans whole
  /// lines there says so with skip_lines().
  const char* unread() const { return text_.c_str() + position_; }
  void skip_lines(std::size_t lines, std::size_t bytes) {
    line_number_ += lines;
    position_ += bytes;
  }
  /// All that is left. Refuses more than `megabytes`.
  std::string rest(std::size_t megabytes);

  const std::string& name() const { return file_.name; }
  const std::string& inner_name() const { return file_.inner_name; }
  /// Of the line last read.
  std::uint64_t line_number() const { return file_.rows ? file_.rows->row_number() : line_number_; }
  std::uint64_t bytes_read() const {
    return file_.rows ? file_.rows->bytes_read() : discarded_ + position_;
  }

  /// "contacts.csv, line 7".
  std::string place(std::uint64_t line) const;

  template <typename... Args>
  [[noreturn]] void fail_at(std::uint64_t line, fmt::format_string<Args...> cause,
                            Args&&... args) const {
    refuse("{}: {}", place(line), fmt::format(cause, std::forward<Args>(args)...));
  }
  template <typename... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
    fail_at(line_number(), cause, std::forward<Args>(args)...);
  }

  Context& context;
  const ReadSettings settings;

 private:
  /// Decodes another block, unless the file has ended.
  bool fill();
  std::size_t find_line_end(std::size_t offset);

  OpenedFile file_;
  Decoder decoder_;
  std::string text_;
  std::size_t position_ = 0;
  std::uint64_t discarded_ = 0;
  std::uint64_t line_number_ = 0;
  bool ended_ = false;
};

}  // namespace netspread
