cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX C)

find_package(gnuradio-pnc REQUIRED)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
add_executable(consumer consumer.cc)
target_link_libraries(consumer gnuradio::gnuradio-pnc gnuradio::gnuradio-blocks)
