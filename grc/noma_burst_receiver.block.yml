id: noma_burst_receiver
label: Burst Receiver
category: '[NOMA]/Radio'

parameters:
- id: burst_format
  label: Format
  dtype: raw
  default: noma.BurstFormat(payload_symbols=8192)
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }

outputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * getattr(burst_format, 'tx_antennas', 1) }
  optional: false

asserts:
- ${ isinstance(burst_format, noma.BurstFormat) }
- ${ 1 <= rx_antennas <= 64 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.burst_receiver(
        burst_format=${burst_format},
        rx_antennas=${rx_antennas},
    )

documentation: |
  Finds bursts, recovers carrier and clock, cancels an echo, and gives what a detector
  takes. Set the detector's Hold to the format's hold.

  Format: the same at both ends. Make the payload a whole number of every user's frames.

file_format: 1
