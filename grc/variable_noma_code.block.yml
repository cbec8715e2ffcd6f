id: variable_noma_code
label: Code
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: spec
  label: Code
  dtype: string
  default: nr:520,1560

value: ${ noma.codes.parse_code(spec) }

templates:
  imports: from gnuradio import noma
  var_make: self.${id} = ${id} = noma.codes.parse_code(${spec})

documentation: |
  A code, for the other blocks to name by this ID. Its sizes are ID.k and ID.n.

  Code: nr:K,N for a 5G code with K message bits and N sent bits;
  tanner:Q,ROWS,COLUMNS,A,B; mu-ira:NAME,K; the path of an alist, .qc or plain matrix
  file; or none.

file_format: 1
