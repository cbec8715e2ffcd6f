id: noma_ofdm_demodulator
label: OFDM Demodulator
category: '[NOMA]/OFDM'

parameters:
- id: frame
  label: Frame
  dtype: raw
  default: noma.ofdm.Frame('11bd')
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: csi
  label: Estimator
  dtype: enum
  default: "'lmmse'"
  options: ["'lmmse'", "'ls'", "'tracked'", "'perfect'"]
  option_labels: [LMMSE, Least squares, Tracked, True state]
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.superposition([0.25, 0.75])
  hide: ${ 'none' if 'tracked' in str(csi) else 'all' }
- id: noise_power
  label: Noise Power
  dtype: real
  default: '0.01'
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: truth
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * getattr(frame, 'tx_antennas', 1) }
  hide: ${ 'perfect' not in str(csi) }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * getattr(frame, 'tx_antennas', 1) }

asserts:
- ${ isinstance(frame, noma.ofdm.Frame) }
- ${ 1 <= rx_antennas <= 64 }
- ${ noise_power >= 0 }
- ${ 'tracked' not in str(csi) or constellation.tx_antennas == frame.tx_antennas }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.ofdm_demodulator(
        frame=${frame},
        rx_antennas=${rx_antennas},
        csi=${csi},
        constellation=${constellation},
        noise_power=${noise_power},
    )
  callbacks:
  - set_noise_power(${noise_power})

documentation: |
  Takes OFDM samples to what a detector takes, with a Hold of 1: each data carrier's symbol,
  and its channel. The stream must start at a frame's first sample; for a radio, use the
  Burst blocks or the NOMA Receiver.

  Frame: an OFDM Frame's ID. The same at both ends.

  Estimator: Tracked follows the channel by its own soft decisions, as the grid 11p needs.
  True state takes the state of a Multipath Channel that is given the same grid.

  Constellation: the mapper's, for Tracked.

  Noise Power: used until a noise_power tag comes, as it does from the channel.

file_format: 1
