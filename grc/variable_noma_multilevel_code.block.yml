id: variable_noma_multilevel_code
label: Multilevel Code
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: spec
  label: Family and Totals
  dtype: string
  default: nr:4096,12288
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.spatial_modulation(8, '16qam')
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '4'
- id: k_factor
  label: K Factor
  dtype: real
  default: '0'

value: ${ noma.codes.multilevel_code(noma.codes.parse_code(spec), constellation, rx_antennas, k_factor) }

templates:
  imports: from gnuradio import noma
  var_make: |-
    self.${id} = ${id} = noma.codes.multilevel_code(
        noma.codes.parse_code(${spec}), ${constellation}, ${rx_antennas}, ${k_factor}
    )

documentation: |
  A code for each bit of a symbol, together as one code. Name this ID in the encoder, the
  mapper, the detector and the decoder. The detector then decodes the levels in turn.

  Family and Totals: nr:K,N, lte:K,N or polar:K,N,CRC.

  Constellation: the mapper's, which must have one user.

  Receive Antennas, K Factor: the channel that the levels' rates are chosen for. K is 0 for
  Rayleigh fading, and float('inf') for none.

file_format: 1
