# Draws the data that bench_fft wrote: gnuplot -c chart.gnuplot DATA PICTURE.png
# Runners that a machine may lack get no entry in the key.
stats ARG1 using (strcol("avx512") ne "nan") name "AVX512" nooutput
stats ARG1 using (strcol("IPP") ne "nan") name "IPP" nooutput
set terminal pngcairo size 820, 420 font "sans,11"
set output ARG2
set title "Real FFT, forward plus inverse"
set xlabel "size"
set ylabel "speed, as a multiple of FFTW's"
set logscale x 2
set xrange [64:65536]
set xtics 64, 2, 65536 nomirror font ",9"
set yrange [0:]
set ytics 1 nomirror
set format y "%gx"
set border 3
set grid ytics linetype 1 linecolor "#e0e0e0"
set key outside right top reverse Left spacing 1.4
set style data linespoints
plot ARG1 using "size":"avx512" title (AVX512_min > 0 ? "Twiddle, AVX-512" : "") \
    linewidth 3 pointtype 7 linecolor "#0b5cad", \
  "" using "size":"avx2" title "Twiddle, AVX2" linewidth 3 pointtype 5 linecolor "#3f97e0", \
  "" using "size":"sse2" title "Twiddle, SSE2" linewidth 2 pointtype 13 linecolor "#94c4ee", \
  "" using "size":"IPP" title (IPP_min > 0 ? "Intel IPP" : "") linewidth 2 pointtype 6 dashtype 2 linecolor "#d9730d", \
  "" using "size":"FFTW" title "FFTW" with lines linewidth 2 linecolor "#444444", \
  "" using "size":"av_tx" title "FFmpeg av\\_tx" linewidth 2 pointtype 4 dashtype 2 linecolor "#8a8a8a"
