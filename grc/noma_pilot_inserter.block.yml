id: noma_pilot_inserter
label: Pilot Inserter
category: '[NOMA]/Channel'

parameters:
- id: tx_antennas
  label: Transmit Antennas
  dtype: int
  default: '1'
- id: interval
  label: Interval
  dtype: int
  default: '1024'
- id: pilots
  label: Pilots
  dtype: int
  default: '8'

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ tx_antennas }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ tx_antennas }

asserts:
- ${ 1 <= tx_antennas <= 64 }
- ${ 1 <= interval <= 2**20 }
- ${ pilots > 0 and pilots % tx_antennas == 0 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.pilot_inserter(
        tx_antennas=${tx_antennas},
        interval=${interval},
        pilots=${pilots},
    )

documentation: |
  Puts pilots before each interval, on each antenna in turn.

  Interval: the data symbols after each group of pilots.

  Pilots: a multiple of the transmit antennas; 8 for each is usual.

file_format: 1
