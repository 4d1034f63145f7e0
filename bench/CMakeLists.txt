add_library(pnc-plain-decoder OBJECT plain_decoder.cc)
target_include_directories(pnc-plain-decoder PUBLIC .)
target_compile_options(pnc-plain-decoder PRIVATE -O3 -fassociative-math -fno-signed-zeros -fno-trapping-math)
