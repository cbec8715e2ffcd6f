id: noma_combiner
label: Combiner
category: '[NOMA]/Measurement'

parameters:
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: hold
  label: Hold
  dtype: int
  default: '1'
  hide: ${ 'part' if hold == 1 else 'none' }

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas }
  optional: false

outputs:
- label: symbols
  domain: stream
  dtype: complex

asserts:
- ${ 1 <= rx_antennas <= 64 }
- ${ 1 <= hold <= 2**30 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.combiner(
        rx_antennas=${rx_antennas},
        hold=${hold},
    )

documentation: |
  The maximum-ratio estimate of each symbol, for a constellation plot. It takes the
  inputs of a detector, for one transmit antenna.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

file_format: 1
