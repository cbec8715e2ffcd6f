id: noma_ofdm_modulator
label: OFDM Modulator
category: '[NOMA]/OFDM'

parameters:
- id: frame
  label: Frame
  dtype: raw
  default: noma.ofdm.Frame('11bd')

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(frame, 'tx_antennas', 1) }

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(frame, 'tx_antennas', 1) }

asserts:
- ${ isinstance(frame, noma.ofdm.Frame) }

templates:
  imports: from gnuradio import noma
  make: noma.ofdm_modulator(${frame})

documentation: |
  Puts a mapper's symbols on OFDM carriers, with pilots, training and a prefix. A frame
  leaves once it is full, and the last is filled up.

  Frame: an OFDM Frame's ID. The same at both ends.

file_format: 1
