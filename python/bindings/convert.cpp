#include "bindings.hpp"

namespace netspread::python {

std::string text_from(nb::handle text) {
  const auto bytes =
      nb::steal<nb::bytes>(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape"));
  if (!bytes.is_valid()) throw nb::python_error();
  return {bytes.c_str(), bytes.size()};
}

nb::str text_to_python(std::string_view text) {
  auto result = nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape"));
  if (!result.is_valid()) throw nb::python_error();
  return result;
}

TextList texts_from(nb::handle texts) {
  TextList list;
  for (const nb::handle text : texts) list.push_back(text_from(text));
  return list;
}

nb::list texts_to_python(const TextList& texts) {
  nb::list list;
  for (std::size_t i = 0; i < texts.size(); ++i) list.append(text_to_python(texts[i]));
  return list;
}

Options options_from(nb::handle pairs) {
  Options options;
  for (const nb::handle pair : pairs) options.emplace(text_from(pair[0]), text_from(pair[1]));
  return options;
}

}  // namespace netspread::python
