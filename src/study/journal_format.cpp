#include "study/journal_format.hpp"

#include <fmt/format.h>

#include <charconv>
#include <stdexcept>
#include <utility>

namespace netspread {
namespace {

// No entry starts like this, as its point is followed by a 0 or a 1.
constexpr std::string_view title_start = "netspread ";
constexpr std::string_view format_start = " (journal format ";

/// A number takes seven bits a byte, the lowest first. A text or a list has its size in front.
struct EntryWriter {
  std::string bytes;

  void number(std::uint64_t value) {
    for (; value >= 128; value >>= 7) bytes += static_cast<char>((value & 127) | 128);
    bytes += static_cast<char>(value);
  }
  bool flag(bool value) {
    number(value ? 1 : 0);
    return value;
  }
  void text(std::string_view value) {
    number(value.size());
    bytes += value;
  }
  void texts(const auto& values) {
    number(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) text(values[i]);
  }
  void result(const PointResult& value) {
    text(value.error);
    texts(value.network_notes);
    texts(value.notes);
    number(value.sheets.size());
    for (const Sheet& sheet : value.sheets) {
      text(sheet.name);
      texts(sheet.columns);
      texts(sheet.cells);
    }
  }
};

struct EntryReader {
  std::string_view rest;

  std::string_view take(std::size_t size) {
    if (size > rest.size()) throw std::runtime_error("a record of the saved work is cut short");
    return std::exchange(rest, rest.substr(size)).substr(0, size);
  }
  std::uint64_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const char byte = take(1)[0];
      value |= static_cast<std::uint64_t>(byte & 127) << shift;
      if ((byte & 128) == 0) break;
    }
    return value;
  }
  bool flag() { return number() != 0; }
  std::string_view text() { return take(number()); }
  void texts(std::vector<std::string>& values) {
    for (auto left = number(); left > 0; --left) values.emplace_back(text());
  }
  PointResult result() {
    PointResult value;
    value.error = text();
    texts(value.network_notes);
    texts(value.notes);
    for (auto left = number(); left > 0; --left) {
      Sheet& sheet = value.sheets.emplace_back();
      sheet.name = text();
      texts(sheet.columns);
      for (auto cells = number(); cells > 0; --cells) sheet.cells.push_back(text());
    }
    return value;
  }
};

}  // namespace

std::string title_record(const JournalTitle& title) {
  return fmt::format("{}{}{}{}) {}", title_start, title.version, format_start, title.format,
                     title.study);
}

std::optional<JournalTitle> read_title(std::string_view record) {
  if (!record.starts_with(title_start)) return std::nullopt;
  record.remove_prefix(title_start.size());
  JournalTitle title{std::string(record.substr(0, record.find(' '))), 1,
                     std::string(record.substr(record.rfind(' ') + 1))};
  if (const auto at = record.find(format_start); at != std::string_view::npos) {
    record.remove_prefix(at + format_start.size());
    std::from_chars(record.data(), record.data() + record.size(), title.format);
  }
  return title;
}

std::string entry_record(const JournalEntry& entry) {
  EntryWriter writer;
  writer.number(entry.point);
  if (writer.flag(entry.result.has_value())) writer.result(*entry.result);
  if (writer.flag(entry.input.has_value())) {
    writer.text(entry.input->option);
    writer.text(entry.input->path);
    writer.text(entry.input->checksum);
  }
  writer.flag(entry.partial);
  return std::move(writer.bytes);
}

JournalEntry read_entry(std::string_view record) {
  EntryReader reader{record};
  JournalEntry entry;
  entry.point = static_cast<Point>(reader.number());
  if (reader.flag()) entry.result = reader.result();
  if (reader.flag()) {
    InputFile& input = entry.input.emplace();
    input.option = reader.text();
    input.path = reader.text();
    input.checksum = reader.text();
  }
  entry.partial = reader.flag();
  return entry;
}

}  // namespace netspread
