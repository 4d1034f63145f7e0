add_library(pnc-plain-decoder OBJECT plain_decoder.cc)
target_include_directories(pnc-plain-decoder PUBLIC . ../include)
target_compile_options(pnc-plain-decoder PRIVATE -O3)
